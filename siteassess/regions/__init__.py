"""Wind regions, lee zones and basic speeds: what follows from a site's position alone."""
