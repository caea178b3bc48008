// Drives templates/parts/copy.html. A module runs once, however often a page includes it.

// Browsers offer navigator.clipboard only over HTTPS and on localhost.
async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  if (!copied) throw new Error("The browser refused to copy.");
}

class CopyButtons extends HTMLElement {
  connectedCallback() {
    const { text, copied, failed } = this.dataset;
    const status = this.querySelector("[role=status]");
    const share = this.querySelector("[data-share]");
    this.querySelector("[data-copy]").onclick = async () => {
      status.textContent = "";
      status.textContent = await copy(text).then(() => copied, () => failed);
    };
    if (share) {
      share.hidden = !navigator.share;
      share.onclick = () =>
        navigator.share({ url: text }).catch((error) => {
          if (error.name !== "AbortError") status.textContent = failed; // Closing the share sheet aborts.
        });
    }
    this.hidden = false;
  }
}
customElements.define("copy-buttons", CopyButtons);
