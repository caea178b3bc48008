// Shows the answer to a proof request as soon as there is one, and leaves the page alone until then.
const SECONDS = 4;
const main = document.querySelector("main");

async function check() {
  if (document.hidden) return false;
  const response = await fetch(location.href);
  if (!response.ok && response.status !== 404) return false;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (page.getElementById("link") || !page.querySelector("main h1")) return false;

  const hadFocus = main.contains(document.activeElement);
  main.replaceChildren(...page.querySelector("main").childNodes);
  document.title = page.title;
  const heading = main.querySelector("h1");
  if (hadFocus) Object.assign(heading, { tabIndex: -1 }).focus();
  else document.getElementById("news").textContent = heading.textContent;
  return true;
}

do await new Promise((resolve) => setTimeout(resolve, SECONDS * 1000));
while (!(await check().catch(() => false))); // A phone may be offline for a while.
