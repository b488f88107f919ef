// <rf-map> draws the JSON inside it. As a custom element it starts and stops with any htmx swap.
import { addGround } from "./ground.js";
import { describe, sign, thinLabels, unwrapped } from "./parts.js";
import { addPin } from "./pin.js";
import { addSource } from "./source.js";

const CONTIGUOUS_STATES = [[25, -124], [49, -67]];

function draw(feature, style) {
  const at = unwrapped(feature.at);
  const path = { ...style, className: feature.classes, smoothFactor: 0.3 };
  if (feature.shape === "area") return L.polygon(at, path);
  if (feature.shape === "line") return L.polyline(at, path);
  return sign(at, feature.classes, feature.label, { zIndexOffset: feature.shape === "dot" ? 0 : 100 });
}

class MapElement extends HTMLElement {
  async connectedCallback() {
    this.data ??= JSON.parse(this.querySelector("script").textContent);
    const sheets = [...document.querySelectorAll("link[rel=stylesheet]")].filter((link) => !link.sheet);
    const loaded = (link) => new Promise((done) => (link.onload = link.onerror = done));
    await Promise.all([import(this.data.leaflet), Promise.race([Promise.all(sheets.map(loaded)), pause()])]);
    if (this.isConnected && !this.map) await this.start(this.data);
  }

  disconnectedCallback() {
    // htmx detaches an element that it preserves, and puts it straight back.
    setTimeout(() => {
      if (this.isConnected || !this.map) return;
      this.map.stop().remove();
      this.map = null;
    });
  }

  async start(data) {
    // With no zoom animation, none can outlive a map that is swapped away.
    const options = { minZoom: 1, maxZoom: 19, zoomSnap: 0.25, scrollWheelZoom: false, zoomAnimation: false };
    const map = (this.map = L.map(this, options).fitBounds(CONTIGUOUS_STATES));
    const thin = () => thinLabels(this);
    map.attributionControl.setPrefix(false);
    L.control.scale().addTo(map);
    // The wheel scrolls the page until the map has been chosen.
    map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
    map.on("moveend", thin);
    addGround(map, data);

    const bounds = L.latLngBounds(unwrapped(data.show ?? []));
    // A dozen contours on one tower must not add up to a solid disc.
    const areas = data.features.filter((feature) => feature.shape === "area").length;
    const fillOpacity = Math.max(0.02, Math.min(0.09, 0.2 / areas));
    for (const feature of data.features) {
      // Under a pin, a click inside a contour places the pin.
      const layer = describe(draw(feature, { fillOpacity, interactive: !data.pin }), feature).addTo(map);
      if (feature.fit !== false) bounds.extend(layer.getBounds?.() ?? layer.getLatLng());
    }
    const pinned = data.pin && addPin(map, data.pin);
    if (pinned) bounds.extend(pinned);
    if (data.source) (await addSource(map, data.source, thin)).forEach((corner) => bounds.extend(corner));
    if (this.map !== map) return;

    // Fit again as the map gets its size (a phone turns, a page prints), until the user moves it.
    let untouched = true;
    for (const name of ["pointerdown", "keydown"]) this.addEventListener(name, () => (untouched = false));
    data.pin?.forEach((id) => document.getElementById(id)?.addEventListener("change", () => (untouched = false)));
    const refit = () => {
      if (!this.clientHeight) return;
      map.invalidateSize();
      const isPoint = bounds.isValid() && map.distance(bounds.getNorthEast(), bounds.getSouthWest()) < 30;
      const view = { padding: [28, 28], maxZoom: isPoint ? 15 : 18, animate: false };
      if (untouched) map.fitBounds(bounds.isValid() ? bounds : CONTIGUOUS_STATES, view);
      map.fire("moveend");
      this.dataset.ready = "";
    };
    const watcher = new ResizeObserver(refit);
    watcher.observe(this);
    // No resize is observed between the layout for paper and the printing of it.
    const paper = matchMedia("print");
    paper.onchange = refit;
    map.on("unload", () => {
      watcher.disconnect();
      paper.onchange = null;
    });
  }
}

function pause() {
  return new Promise((done) => setTimeout(done, 2000));
}

customElements.define("rf-map", MapElement);
