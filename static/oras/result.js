// Adds sliders and live updates to the result page, which also works without this script.
const settings = document.getElementById("settings");
const answer = document.getElementById("answer");
const offline = document.getElementById("offline");

function addSliders() {
  for (const number of settings.querySelectorAll("input[data-slider]")) {
    const top = Number(number.dataset.slider);
    delete number.dataset.slider;
    const slider = Object.assign(document.createElement("input"), { type: "range", min: 0, max: top, step: top / 20 });
    slider.value = number.value;
    slider.setAttribute("aria-label", number.labels[0].textContent);
    slider.addEventListener("input", () => (number.value = slider.value));
    number.addEventListener("input", () => (slider.value = number.value));
    number.before(slider);
  }
}
addSliders();
document.addEventListener("htmx:oobAfterSwap", addSliders);

settings.addEventListener("input", (event) => {
  if (!event.target.closest("#saving")) settings.dispatchEvent(new Event("adjusted"));
});
settings.elements.query_name.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  settings.requestSubmit(settings.elements.save);
});

let opened = [];
document.addEventListener("htmx:beforeSwap", () => {
  opened = [...answer.querySelectorAll("details[open]")].map((details) => details.id);
});
document.addEventListener("htmx:afterSwap", () => {
  for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
});
document.addEventListener("htmx:afterRequest", (event) => (offline.hidden = Boolean(event.detail.successful)));

answer.addEventListener("click", async (event) => {
  const link = event.target.closest("a[data-copy]");
  if (!link || !navigator.clipboard) return;
  event.preventDefault();
  await navigator.clipboard.writeText(link.href);
  link.textContent = link.dataset.copy;
});
