// What every layer shares. Users' text reaches the page only through `element`.

export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// Guam and the western Aleutians are drawn west of the date line, beside the rest of the country.
export function unwrapped(at) {
  if (Array.isArray(at[0])) return at.map(unwrapped);
  return at.length ? [at[0], at[1] > 90 ? at[1] - 360 : at[1]] : at;
}

export function sign(at, classes, label, { size = 16, text = "", anchor, ...options } = {}) {
  const html = element("i", text, `map-sign ${classes}`);
  const icon = L.divIcon({ html, className: "map-marker", iconSize: [size, size], iconAnchor: anchor });
  return L.marker(at, { icon, title: label, ...options }).on("add", ({ target }) =>
    target.getElement().setAttribute("aria-label", label),
  );
}

export function describe(layer, { label, detail, url, labelled }) {
  const popup = element("div", detail);
  const heading = element("strong", url ? "" : label);
  if (url) heading.append(Object.assign(element("a", label), { href: url }));
  popup.prepend(heading);
  layer.bindPopup(popup);
  if (labelled) {
    const place = layer.getLatLng ? { direction: "right", offset: [6, 0] } : { direction: "center" };
    layer.bindTooltip(element("span", label), { permanent: true, className: "map-label", ...place });
  }
  return layer;
}

// Of labels that overlap, the first keeps its place.
export function thinLabels(container) {
  const kept = [];
  const all = (selector) => [...container.querySelectorAll(selector)];
  for (const label of [...all(".map-label"), ...all(".map-ground-label span")]) {
    const a = label.getBoundingClientRect();
    const hidden = kept.some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom);
    label.classList.toggle("crowded", hidden);
    if (!hidden) kept.push(a);
  }
}

// Asks for the box in view. A newer question cancels an older one, which then answers null.
export function boxLoader(map, url) {
  let asking;
  map.on("unload", () => asking?.abort());
  return async (bounds) => {
    asking?.abort();
    const { signal } = (asking = new AbortController());
    const address = new URL(url, location.href);
    if (bounds) {
      const edges = [bounds.getSouth(), bounds.getWest(), bounds.getNorth(), bounds.getEast()];
      address.searchParams.set("box", edges.map((edge) => edge.toFixed(5)).join());
      address.searchParams.set("across", map.getSize().x);
    }
    try {
      return await (await fetch(address, { signal })).json();
    } catch {
      return signal.aborted ? null : { failed: true };
    }
  };
}
