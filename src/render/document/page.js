/** @type {(id: string, action: () => void) => void} */
const onClick = (id, action) => document.getElementById(id)?.addEventListener("click", action);

/** @type {(open: boolean) => void} */
const fold = open => document.querySelectorAll("details").forEach(part => { part.open = open; });

onClick("expand", () => fold(true));
onClick("collapse", () => fold(false));
onClick("theme", () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
});
