"""Building footprints from the user's files: which files hold them, and how they stack."""

from functools import partial

import numpy as np

from siteassess.errors import LayerError
from siteassess.notes import Flag
from siteassess.sources.buildings import BuildingSource
from siteassess.sources.findings import Findings
from siteassess.sources.heights import HeightRules, find_placeholder
from siteassess.sources.local import citygml, naming
from siteassess.sources.local.footprints import FIELDS, BuildingSettings, FootprintFile
from siteassess.sources.local.members import Member, find_members, local_source
from siteassess.sources.local.vector import VectorLayer, not_polygons, one_per_file, polygon_layers

_SAMPLED = 20_000  # features that are looked at for a placeholder height
_COVER_FIELDS = ("landuse", "landcover", "Class_2018", "Code_18")


def local_buildings(
    specs: list[str], settings: BuildingSettings, rules: HeightRules, findings: Findings
) -> list[BuildingSource]:
    """Best first: in the order given, and within a folder those with heights, then the newest."""
    groups = [_find_footprints(spec, settings, findings) for spec in specs]
    files = [file for group in groups for file in group]
    if settings.height_field and not any(file.polygons.layer.field(settings.height_field) for file in files):
        listed = ", ".join(files[0].polygons.layer.fields)
        raise LayerError(f"{files[0].name} has no field {settings.height_field!r}. It has: {listed}.")
    findings.settings |= {"height_field", "height_units"}
    for number, file in enumerate(files, 1):
        file.prefix = f"{number}-" if len(files) > 1 else ""
        if file.polygons.fits_given_crs:
            findings.settings.add("buildings_crs")
    return [source for group in groups for source in _sources(group, rules, findings)]


def _is_named(layer: VectorLayer) -> bool:
    return naming.BUILDINGS in naming.kinds(layer.layer or layer.member.name)


def _has_fields(layer: VectorLayer) -> bool:
    return bool(layer.field(*FIELDS["height"], *FIELDS["storeys"], "building"))


def _best_layer(member: Member, crs: str | None) -> VectorLayer | None:
    layers = polygon_layers(citygml.as_geopackage(member, crs) if citygml.is_citygml(member) else member)
    best = one_per_file(list(filter(_is_named, layers)) or list(filter(_has_fields, layers)) or layers, "buildings")
    return best[0] if best else None


def _find_footprints(spec: str, settings: BuildingSettings, findings: Findings) -> list[FootprintFile]:
    members, since = find_members(spec), len(findings.files)
    alone = len(members) == 1
    layers: dict[Member, VectorLayer] = {}
    for member in members:
        if not alone and (why := not_polygons(member)):
            findings.pass_over(member.name, why)
        elif layer := _best_layer(member, settings.crs):
            layers[member] = layer
        else:
            findings.pass_over(member.name, "it has no polygon layer of building footprints")
    plain = [member for member, layer in layers.items() if _is_named(layer) or _has_fields(layer)]
    files = []
    for member, layer in layers.items():
        is_cover = layer.field(*_COVER_FIELDS) or naming.COVER in naming.kinds(member.name)
        if not alone and member not in plain and (plain or is_cover):
            beside = f", as {plain[0].name} does" if plain else ""
            findings.pass_over(member.name, f"neither its name nor its fields show buildings{beside}")
            continue
        file = FootprintFile(member.name, layer, settings)
        why = file.not_footprints()
        if why and (is_cover or not alone) and not _is_named(layer):
            findings.pass_over(member.name, why)
            continue
        text = f"{member.name} may not hold buildings: {why}. Check that it is the right layer."
        findings.warn(Flag("buildings-doubtful", text, bool(why), check=True))
        files.append(file)
    if not files:
        raise findings.nothing_usable(spec, "buildings", since)
    return sorted(files, key=lambda file: ("height" not in file.fields, -naming.year_in(file.name)))


def _sources(files: list[FootprintFile], rules: HeightRules, findings: Findings) -> list[BuildingSource]:
    made_up = files[0].polygons.layer.made_up
    source = local_source("buildings", [file.name for file in files], "footprints", made_up)
    heights, any_known = [], False
    for file in files:
        head = file.polygons.head(_SAMPLED)
        heights.append(file.heights(head))
        ways = {
            f"heights from {file.fields.get('height', 'tags')}": np.isfinite(heights[-1]).any(),
            f"storeys from {file.fields.get('storeys', 'tags')}": any(file.text(head, "storeys")),
            "3-D shapes": file.has_solids(),
        }
        known = [way for way, found in ways.items() if found]
        any_known |= bool(known)
        findings.use(file.name, f"footprints, with {' and '.join(known) or 'no heights'}")
    placeholder = find_placeholder(np.concatenate(heights))
    findings.warn(
        Flag(
            "height-placeholder",
            f"Most heights in {source.name} are {placeholder or 0:g} m, which is likely a placeholder. Those "
            "buildings do not shield; if the height is real, set accept_repeated_height.",
            placeholder is not None and not rules.accept_repeated and not rules.roofs,
        )
    )
    findings.warn(
        Flag(
            "heights-unknown",
            f"{source.name} has no heights or storeys, so its buildings do not shield. Set height_field or "
            "assume_height, or give a surface model.",
            not (any_known or rules.assumed or rules.roofs),
        )
    )
    return [
        BuildingSource(source, partial(file.read, placeholder=placeholder), file.polygons.extent, made_up)
        for file in files
    ]
