"""The worst of each force and pressure."""

from collections.abc import Sequence

from siteassess.loads.records import Cladding, Extreme, WindLoads


def extremes(winds: Sequence[WindLoads], cladding: Sequence[Cladding]) -> dict[str, Extreme]:
    """A key is left out where the structure has no such thing."""
    found: dict[str, list[Extreme]] = {}

    def add(key: str, value: float, theta: int | None, source: str) -> None:
        found.setdefault(key, []).append(Extreme(value, theta, source))

    for wind in winds:
        for case in wind.cases:
            add("base_shear_n", case.base_shear_n, wind.theta_deg, case.name)
            add("moment_nm", case.moment_nm, wind.theta_deg, case.name)
            if case.cpi is not None:
                source = f"{case.name}, internal {case.cpi:+.2f}"
                add("uplift_n", case.uplift_n, wind.theta_deg, source)
                add("downforce_n", -case.uplift_n, wind.theta_deg, source)
    for wind in winds:
        for zone in wind.zones:
            surface = zone.surface if zone.surface in ("roof", "underside") else "wall"
            add(f"{surface}_lowest_pa", zone.net_pa[0], wind.theta_deg, f"Zone {zone.name}")
            add(f"{surface}_highest_pa", zone.net_pa[1], wind.theta_deg, f"Zone {zone.name}")
    for local in cladding:
        add(f"{local.surface}_cladding_lowest_pa", local.net_pa[0], local.theta_deg, f"Zone {local.name}")
        add(f"{local.surface}_cladding_highest_pa", local.net_pa[1], local.theta_deg, f"Zone {local.name}")
    # Rounded, so that of several that are equal the first is named.
    return {
        key: (min if "lowest" in key else max)(listed, key=lambda each: round(each.value, 1))
        for key, listed in found.items()
    }
