// Markers that the server finds, and gathers into clusters, for the box in view.
import { boxLoader, describe, element, sign, unwrapped } from "./parts.js";

const FEW_ENOUGH_TO_LABEL = 25;

// Resolves to the corners that hold every point, if the first view is to fit them.
export async function addSource(map, { url, shape, fit }, afterDrawing) {
  const load = boxLoader(map, url);
  const note = L.control({ position: "topright" });
  note.onAdd = () => element("div", "The markers could not be loaded.", "map-note");
  let shown = new Map();

  map.on("moveend", async () => {
    const answer = await load(map.getBounds());
    if (!answer) return;
    if (answer.failed) return note.addTo(map);
    note.remove();
    // A marker that stays is left alone, so that it keeps its pop-up and the keyboard's focus.
    const labelled = answer.points.length <= FEW_ENOUGH_TO_LABEL;
    const before = shown;
    shown = new Map();
    for (const point of answer.points) {
      const key = JSON.stringify([point, labelled]);
      shown.set(key, before.get(key) ?? marker(map, point, shape, labelled).addTo(map));
    }
    before.forEach((layer, key) => shown.has(key) || layer.remove());
    afterDrawing();
  });
  return fit ? unwrapped((await load())?.extent ?? []) : [];
}

function marker(map, point, shape, labelled) {
  const at = unwrapped(point.at);
  if (!point.count) {
    return describe(sign(at, `${shape} ${point.tone ?? "info"}`, point.label), { ...point, labelled });
  }
  const count = point.count.toLocaleString("en-US");
  const size = 20 + 4 * count.length;
  const cluster = sign(at, "cluster info", `${count} here. Zoom in.`, { size, text: count });
  const open = () => map.fitBounds(unwrapped(point.extent), { padding: [40, 40], maxZoom: 18 });
  return cluster.on("click", open).on("keypress", (event) => event.originalEvent.key === "Enter" && open());
}
