// Fills a form's position from its address. The position carries its uncertainty until it is moved.
const POSITION = ["latitude", "longitude", "uncertainty_m"];

function paragraph(...content) {
  const line = document.createElement("p");
  line.append(...content);
  return line;
}

class AddressLookUp extends HTMLElement {
  connectedCallback() {
    this.fields = this.closest("form").elements;
    this.status = this.querySelector("[role=status]");
    this.button = this.querySelector("button");
    this.button.onclick = () => this.lookUp();
    for (const name of ["latitude", "longitude"]) {
      this.fields[name].addEventListener("input", () => this.forget());
    }
  }

  say(...lines) {
    this.status.replaceChildren(...lines.map((line) => paragraph(line)));
  }

  async lookUp() {
    const address = this.fields.address.value.trim();
    if (!address) return this.say("Type the address first, with its town or ZIP code.");
    this.say("Looking…");
    try {
      const response = await fetch(this.dataset.url, {
        method: "POST",
        headers: { "Content-Type": "application/json", "X-CSRFToken": this.fields.csrfmiddlewaretoken.value },
        body: JSON.stringify({ address }),
      });
      const answer = await response.json();
      if (!response.ok) this.say(answer.detail ?? answer.address[0]);
      else if (!answer.length) this.say("No such house was found. Check the address, or place the pin by hand.");
      else if (answer.length === 1) this.use(answer[0]);
      else this.say("Several addresses fit. Choose one:", ...answer.map((match) => this.choice(match)));
    } catch {
      this.say("The look-up could not be made. Try again, or place the pin by hand.");
    }
  }

  choice(match) {
    const onclick = () => (this.use(match), this.button.focus());
    return Object.assign(document.createElement("button"), { type: "button", textContent: match.address, onclick });
  }

  use(match) {
    for (const name of POSITION) this.fields[name].value = match[name];
    for (const name of POSITION) this.fields[name].dispatchEvent(new Event("change", { bubbles: true }));
    this.used = match;
    this.say(`Found ${match.address}. The point is estimated along the street, so it is taken as good to ${match.uncertainty_m} m.`);
  }

  forget() {
    const uncertainty = this.fields.uncertainty_m;
    if (this.used && uncertainty.value === String(this.used.uncertainty_m)) uncertainty.value = "";
    if (this.used) this.say();
    this.used = null;
  }
}

customElements.define("address-look-up", AddressLookUp);
