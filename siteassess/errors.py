"""Every error that a user can cause or must act on. The message names the cause."""


class SiteAssessError(Exception):
    """Base of all our errors."""


class InputError(SiteAssessError, ValueError):
    """A value, option or table that cannot be used."""


class NoSpeedError(InputError):
    """No map gives the basic speed here, so the user must."""


class LayerError(SiteAssessError):
    """A geodata layer that cannot be read, or has nothing at the site."""


class ServiceError(SiteAssessError):
    """An online source failed."""


class FileChangedError(ServiceError):
    """A file changed on its server while it was read. It has been forgotten, so reading again gets the new one."""


class NoNetworkError(ServiceError):
    """An online source cannot be reached, or we are offline, and the cache lacks what was asked for."""
