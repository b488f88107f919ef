// A pin that follows two inputs and fills them. The server has the last word on what they mean.
import { sign, unwrapped } from "./parts.js";

const STREET_ZOOM = 15;

function degrees(text, limit) {
  const typed = text.trim().replace("−", "-").replace(/^(-?\d+),(\d+)$/, "$1.$2");
  const parts = typed.match(/\d+(\.\d+)?/g)?.map(Number) ?? [];
  const size = parts.reduce((sum, part, place) => sum + part / 60 ** place, 0);
  if (!parts.length || parts.length > 3 || size > limit) return null;
  return /^[-SW]|[SW](outh|est)?$/i.test(typed) ? -size : size;
}

// Returns where the inputs put the pin at first, if anywhere.
export function addPin(map, ids) {
  const inputs = ids.map((id) => document.getElementById(id));
  if (inputs.includes(null)) return null;
  const look = { size: 22, anchor: [11, 26], draggable: true, zIndexOffset: 1000, keyboard: false };
  const pin = sign([0, 0], "pin bad", "The chosen position", look);
  pin.on("add", () => pin.getElement().setAttribute("role", "img"));
  let filling = false;

  function typed() {
    const at = [degrees(inputs[0].value, 85), degrees(inputs[1].value, 180)];
    return at.includes(null) ? null : unwrapped(at);
  }

  function follow() {
    const at = typed();
    if (!at) return pin.remove();
    const isNew = !map.hasLayer(pin);
    pin.setLatLng(at).addTo(map);
    if (filling || (!isNew && map.getBounds().contains(at))) return;
    map.setView(at, Math.max(map.getZoom(), STREET_ZOOM), { animate: false });
  }

  function place(at) {
    const { lat, lng } = at.wrap();
    [inputs[0].value, inputs[1].value] = [lat.toFixed(5), lng.toFixed(5)];
    filling = true;
    for (const input of inputs) {
      for (const name of ["input", "change"]) input.dispatchEvent(new Event(name, { bubbles: true }));
    }
    filling = false;
  }

  const listening = new AbortController();
  map.on("unload", () => listening.abort());
  for (const input of inputs) input.addEventListener("change", follow, { signal: listening.signal });
  pin.on("dragend", () => place(pin.getLatLng()));
  map.on("click", ({ latlng }) => place(latlng));
  map.on("keypress", ({ originalEvent: { key, target } }) => {
    if (key === "Enter" && target === map.getContainer()) place(map.getCenter());
  });
  map.getContainer().classList.add("pinning");

  const first = typed();
  if (first) pin.setLatLng(first).addTo(map);
  return first;
}
