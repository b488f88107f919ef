"""A map as data for the browser. Positions are latitude, longitude; all text stays text."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypedDict, Unpack

from rulebook.contours import Contour
from rulebook.geodesy import circle

Point = tuple[float, float]
Tone = Literal["info", "good", "warn", "bad", "plain"]
Shape = Literal["dot", "tower", "home"]
# Above this many, permanent labels would bury the map. Each is still in its pop-up.
MOST_LABELS = 40


class Look(TypedDict, total=False):
    detail: str  # more lines for the pop-up
    url: str  # where the pop-up's label leads
    legend: str
    tone: Tone
    dashed: bool
    labelled: bool  # whether the label is always shown; true of markers unless said otherwise
    fit: bool  # False for background, which the first view need not hold


class Key(NamedTuple):
    classes: str
    text: str


class Map:
    def __init__(self, label: str, *, tall: bool = False) -> None:
        """`label` says what the map shows, for those who cannot see it."""
        self.label = label
        self.tall = tall
        self.legend: list[Key] = []
        self.features: list[dict[str, Any]] = []
        self.options: dict[str, Any] = {}

    def marker(
        self,
        latitude: float,
        longitude: float,
        label: str,
        *,
        shape: Shape = "dot",
        **look: Unpack[Look],
    ) -> None:
        look.setdefault("labelled", True)
        self._add(shape, _rounded([(latitude, longitude)])[0], label, look)

    def circle(
        self, latitude: float, longitude: float, radius_m: float, label: str, **look: Unpack[Look]
    ) -> None:
        self.polygon(circle(latitude, longitude, radius_m), label, **look)

    def contour(self, contour: Contour, label: str, **look: Unpack[Look]) -> None:
        self.polygon(contour.outline(), label, **look)

    def polygon(self, ring: Iterable[Point], label: str, **look: Unpack[Look]) -> None:
        self._add("area", [[_rounded(ring)]], label, look)

    def geometry(self, geometry: Mapping[str, Any], label: str, **look: Unpack[Look]) -> None:
        """A GeoJSON Polygon or MultiPolygon, holes included."""
        self._add("area", polygons_of(geometry), label, look)

    def line(self, points: Iterable[Point], label: str, **look: Unpack[Look]) -> None:
        self._add("line", _rounded(points), label, look)

    def range_rings(self, latitude: float, longitude: float) -> None:
        """Rings at round distances from a point, in place of the grid of a close-up."""
        self.options["rings"] = [latitude, longitude]

    def show(self, *points: Point) -> None:
        """Hold these in the first view, without drawing them."""
        self.options.setdefault("show", []).extend(_rounded(points))

    def pin(self, latitude_id: str = "id_latitude", longitude_id: str = "id_longitude") -> None:
        """A pin that follows two inputs. Placing it fills them and fires their change events."""
        self.options["pin"] = [latitude_id, longitude_id]
        self._explain("pin bad", "Click the map or drag the pin; Enter puts it at the centre")

    def points_from(
        self, url: str, *, legend: str, shape: Shape = "tower", fit: bool = True
    ) -> None:
        """Markers fetched for the box in view, gathered where they crowd.

        The view behind `url` returns `stations.clusters.clustered(...)`.
        """
        self.options["source"] = {"url": url, "shape": shape, "fit": fit}
        self._explain(f"{shape} info", legend)
        self._explain("cluster info", "Several close together")

    def as_data(self) -> dict[str, Any]:
        features = self.features
        if sum(feature.get("labelled", False) for feature in features) > MOST_LABELS:
            features = [feature | {"labelled": False} for feature in features]
        return {"features": features, **self.options}

    def _add(self, shape: str, at: object, label: str, look: Look) -> None:
        classes = f"{shape} {look.pop('tone', 'info')}{' dashed' * look.pop('dashed', False)}"
        self._explain(classes, look.pop("legend", ""))
        self.features.append({"shape": shape, "at": at, "label": label, "classes": classes, **look})

    def _explain(self, classes: str, text: str) -> None:
        if text and Key(classes, text) not in self.legend:
            self.legend.append(Key(classes, text))


def polygons_of(geometry: Mapping[str, Any]) -> list[list[list[Point]]]:
    parts = geometry["coordinates"]
    return [
        [_rounded((point[1], point[0]) for point in ring) for ring in polygon]
        for polygon in ([parts] if geometry["type"] == "Polygon" else parts)
    ]


def _rounded(points: Iterable[Point]) -> list[Point]:
    return [(round(latitude, 6), round(longitude, 6)) for latitude, longitude in points]
