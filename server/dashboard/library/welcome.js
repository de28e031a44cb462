/** What famid is, for a first visit. */
import {h} from "../ui/dom.js";
import {icon} from "../ui/icons.js";
import {button} from "../ui/widgets.js";

const KEY = "famid.welcomed";

/** @param {import("../ui/icons.js").IconName} name @param {import("../ui/dom.js").Child[]} text */
const point = (name, ...text) => h("li", {}, icon(name), h("p", {}, ...text));

export function welcome() {
  if (localStorage.getItem(KEY)) return null;
  const close = () => {
    localStorage.setItem(KEY, "yes");
    element.remove();
  };
  const element = h(
    "section",
    "welcome",
    h("h2", {}, "famid runs NES consoles for you and your programs."),
    button("Close the introduction", close, {icon: "close", bare: true}),
    h(
      "ul",
      {},
      point("upload", h("strong", {}, "Drop ROMs"), " on this page. Open one to play it, inspect it or repair it."),
      point("shield", h("a", {href: "#/verifications"}, "Verify a speedrun"), " from its movie, frame by frame."),
      point("pulse", h("a", {href: "#/running"}, "Watch agents train"), " on many consoles at once."),
      point("code", h("a", {href: "#/api"}, "Script all of it"), " over HTTP. Each curl button copies a request."),
    ),
  );
  return element;
}
