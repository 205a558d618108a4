"""What OSRM, openrouteservice and Valhalla call those who use the streets."""

from vrptw_islands.islands.model.roads import Profile

ORS_NAMES: dict[Profile, tuple[str, ...]] = {
    "car": ("driving-car",),
    "truck": ("driving-hgv",),
    "bicycle": ("cycling-regular", "cycling-road", "cycling-mountain", "cycling-electric"),
    "foot": ("foot-walking", "foot-hiking", "wheelchair"),
}
VALHALLA_NAMES: dict[Profile, tuple[str, ...]] = {
    "car": ("auto", "taxi", "motorcycle", "motor_scooter"),
    "truck": ("truck", "bus"),
    "bicycle": ("bicycle", "bikeshare"),
    "foot": ("pedestrian",),
}
_OSRM_NAMES: dict[Profile, tuple[str, ...]] = {
    "car": ("car", "driving"),
    "bicycle": ("bike", "cycling"),
    "foot": ("foot", "walking"),
}
PROFILE_CALLED: dict[str, Profile] = {
    name: profile
    for table in (_OSRM_NAMES, ORS_NAMES, VALHALLA_NAMES)
    for profile, own in table.items()
    for name in own
}
