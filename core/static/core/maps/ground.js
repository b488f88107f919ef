// What lies under the drawing: outlines from afar, then counties, then a grid or range rings.
import { boxLoader, element, thinLabels, unwrapped } from "./parts.js";

const COUNTIES_FROM = 8;
// Closer than this, a simplified coast would put a tower in the sea.
const CLOSE_UP_FROM = 11;
const INERT = { interactive: false, pane: "ground" };
let outlines;

export function addGround(map, data) {
  map.createPane("ground").style.zIndex = 150;
  if (data.tiles) {
    // Tile servers ask who is calling. They are told the site, never the page.
    const attribution = element("span", data.tiles.credit).innerHTML;
    L.tileLayer(data.tiles.url, { attribution, maxZoom: 19, referrerPolicy: "origin" }).addTo(map);
  }
  const land = L.layerGroup().addTo(map);
  const loadCounties = data.counties && boxLoader(map, data.counties);
  let turn = 0;
  map.on("unload", () => turn++);
  map.on("moveend", async () => {
    const mine = ++turn;
    const zoom = map.getZoom();
    let layers = [];
    if (zoom >= CLOSE_UP_FROM) {
      layers = data.rings ? rangeRings(map, unwrapped(data.rings)) : grid(map);
    } else {
      const wanted = zoom >= COUNTIES_FROM && loadCounties;
      const [all, near] = await Promise.all([
        loadOutlines(data.outlines),
        wanted && loadCounties(map.getBounds().pad(0.2)),
      ]);
      if (mine !== turn) return;
      layers = [...states(all, zoom), ...counties(near?.counties ?? [], map.getBounds())];
    }
    map.getContainer().classList.toggle("close-up", zoom >= CLOSE_UP_FROM);
    land.clearLayers();
    layers.forEach((layer) => land.addLayer(layer));
    thinLabels(map.getContainer());
  });
}

function loadOutlines(url) {
  outlines ??= fetch(url)
    .then((response) => response.json())
    .then(({ features }) =>
      features.map(({ properties, geometry }) => {
        const polygons = geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;
        const at = polygons.map((rings) => rings.map((ring) => ring.map(([x, y]) => unwrapped([y, x]))));
        return { ...properties, at };
      }),
    )
    .catch(() => []);
  return outlines;
}

function states(all, zoom) {
  return all.flatMap(({ name, kind, at }) => {
    const shape = L.polygon(at, { ...INERT, className: kind });
    if (kind !== "state" || zoom < 5 || zoom >= COUNTIES_FROM) return [shape];
    const mainland = at.reduce((a, b) => (a[0].length >= b[0].length ? a : b));
    return [shape, label(L.latLngBounds(mainland[0]).getCenter(), name, "centred")];
  });
}

function counties(found, view) {
  const named = found.filter(({ centre }) => view.contains(unwrapped(centre)));
  return [
    ...found.map(({ at }) => L.polygon(unwrapped(at), { ...INERT, className: "county" })),
    ...named.map(({ centre, name }) => label(unwrapped(centre), name, "centred")),
  ];
}

function label(at, text, className = "") {
  const html = element("span", text, className);
  html.ariaHidden = "true";
  const icon = L.divIcon({ html, className: "map-ground-label", iconSize: [0, 0] });
  return L.marker(at, { ...INERT, icon, keyboard: false, zIndexOffset: 10000 });
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((times) => times * power >= least);
}

function rangeRings(map, centre) {
  const view = map.getBounds();
  if (!view.pad(0.5).contains(centre)) return grid(map);
  const height = map.distance(view.getNorthWest(), view.getSouthWest());
  const step = roundStep(height / 9);
  const corners = [view.getNorthWest(), view.getNorthEast(), view.getSouthWest(), view.getSouthEast()];
  const farthest = Math.max(...corners.map((corner) => map.distance(centre, corner)));
  const style = { ...INERT, className: "grid", fill: false };
  const wide = view.pad(1);
  const layers = [
    L.polyline([[wide.getSouth(), centre[1]], [wide.getNorth(), centre[1]]], style),
    L.polyline([[centre[0], wide.getWest()], [centre[0], wide.getEast()]], style),
  ];
  for (let radius = step; radius < farthest; radius += step) {
    const text = radius < 1000 ? `${radius} m` : `${radius / 1000} km`;
    const south = L.latLng(centre).toBounds(2 * radius).getSouth();
    layers.push(L.circle(centre, { ...style, radius }), label([south, centre[1]], text, "centred"));
  }
  return [...layers, label([view.getNorth(), centre[1]], "N")];
}

function grid(map) {
  const view = map.getBounds();
  const wide = view.pad(1);
  const step = roundStep((view.getNorth() - view.getSouth()) / 4);
  const places = Math.max(0, -Math.floor(Math.log10(step)));
  const spell = (degrees, signs) => `${Math.abs(degrees).toFixed(places)}° ${signs[+(degrees < 0)]}`;
  const style = { ...INERT, className: "grid" };
  const layers = [];
  for (let y = Math.ceil(wide.getSouth() / step) * step; y < wide.getNorth(); y += step) {
    layers.push(L.polyline([[y, wide.getWest()], [y, wide.getEast()]], style));
    layers.push(label([y, view.getEast()], spell(y, "NS"), "above-left"));
  }
  for (let x = Math.ceil(wide.getWest() / step) * step; x < wide.getEast(); x += step) {
    layers.push(L.polyline([[wide.getSouth(), x], [wide.getNorth(), x]], style));
    if (Math.round(x / step) % 2) continue;
    layers.push(label([view.getNorth(), x], spell(L.Util.wrapNum(x, [-180, 180]), "EW")));
  }
  return layers;
}
