/** Light or dark: the system's choice, until the button says otherwise. */
import {button, dress} from "./widgets.js";

const KEY = "famid.theme";

export function themeButton() {
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const system = () => (systemDark.matches ? "dark" : "light");
  const other = () => ((localStorage.getItem(KEY) ?? system()) === "dark" ? "light" : "dark");
  const element = button("", () => {
    if (other() === system()) localStorage.removeItem(KEY);
    else localStorage.setItem(KEY, other());
    apply();
  });
  function apply() {
    document.documentElement.dataset.theme = localStorage.getItem(KEY) ?? "";
    dress(element, `Use the ${other()} theme`, {icon: other() === "dark" ? "moon" : "sun", bare: true});
  }
  systemDark.onchange = apply;
  apply();
  return element;
}
