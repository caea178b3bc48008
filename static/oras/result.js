// Adds sliders and live updates to the result page and the ranking, which also work without this script.
const settings = document.getElementById("settings");
const offline = document.getElementById("offline");

function addSliders() {
  for (const number of settings.querySelectorAll("input[data-slider]")) {
    const top = Number(number.dataset.slider);
    delete number.dataset.slider;
    const slider = Object.assign(document.createElement("input"), { type: "range", min: 0, max: top, step: top / 20 });
    slider.value = number.value;
    slider.setAttribute("aria-label", number.getAttribute("aria-label") ?? number.labels[0].textContent);
    slider.addEventListener("input", () => (number.value = slider.value));
    number.addEventListener("input", () => (slider.value = number.value));
    number.before(slider);
  }
}
addSliders();
document.addEventListener("htmx:oobAfterSwap", addSliders);

settings.addEventListener("input", (event) => {
  if (!event.target.closest("[data-not-live]")) settings.dispatchEvent(new Event("adjusted"));
});
settings.elements.query_name?.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  settings.requestSubmit(settings.elements.save);
});

let opened = [];
document.addEventListener("htmx:beforeSwap", () => {
  opened = [...document.querySelectorAll("#grounds details[open]")].map((details) => details.id);
});
document.addEventListener("htmx:afterSwap", () => {
  for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
});
document.addEventListener("htmx:afterRequest", (event) => (offline.hidden = Boolean(event.detail.successful)));
