// The reader's theme, or else the system's. This runs before the page is drawn, so that it never flashes.
const darkSystem = matchMedia("(prefers-color-scheme: dark)");

function applyTheme() {
  const { choice } = saved.read("theme") ?? {};
  const isChosen = choice === "dark" || choice === "light";
  document.documentElement.dataset.theme = isChosen ? choice : darkSystem.matches ? "dark" : "light";
  const menu = document.querySelector("#site-theme");
  if (!menu) return;
  menu.value = isChosen ? choice : "system";
  menu.onchange = () => saved.write("theme", { choice: menu.value });
}

applyTheme();
darkSystem.onchange = applyTheme;
for (const kind of ["DOMContentLoaded", "saved"]) addEventListener(kind, applyTheme);
