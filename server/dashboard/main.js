/** The dashboard's entry: its pages, and the bar above them. */
import {ROOT} from "./client/api.js";
import {session} from "./client/token.js";
import {auditPage, datsPage} from "./library/dats.js";
import {libraryPage} from "./library/page.js";
import {playPage} from "./play/page.js";
import {referencePage} from "./reference/page.js";
import {romPage} from "./rom/page.js";
import {startRouter} from "./router.js";
import {environmentPage} from "./running/environment.js";
import {runningPage} from "./running/page.js";
import {byId, h} from "./ui/dom.js";
import {icon} from "./ui/icons.js";
import {themeButton} from "./ui/theme.js";
import {button} from "./ui/widgets.js";
import {verificationsPage} from "./verifications/list.js";
import {verificationPage} from "./verifications/page.js";

const library = h("a", {href: "#/"}, icon("grid"), "Library");
const running = h("a", {href: "#/running"}, icon("pulse"), "Running now");
const verifications = h("a", {href: "#/verifications"}, icon("shield"), "Verifications");
const reference = h("a", {href: "#/api"}, icon("code"), "API");

byId("sections").append(library, running, verifications, reference);
byId("tools").append(themeButton());

// Asking first saves a refused request. If there is no answer, the first page says so.
const health = await fetch(`${ROOT}/healthz`)
  .then((response) => response.json())
  .catch(() => ({}));
session.required = health.token_required === true;
if (session.required) byId("tools").append(button("Forget the token", session.forget, {icon: "lock", bare: true}));

startRouter([
  {path: /^\/$/, page: libraryPage, tab: library},
  {path: /^\/roms\/(\w+)$/, page: romPage, tab: library},
  {path: /^\/roms\/(\w+)\/play$/, page: playPage, tab: library},
  {path: /^\/dats$/, page: datsPage, tab: library},
  {path: /^\/dats\/(\w+)$/, page: auditPage, tab: library},
  {path: /^\/running$/, page: runningPage, tab: running},
  {path: /^\/running\/(\w+)$/, page: environmentPage, tab: running},
  {path: /^\/verifications$/, page: verificationsPage, tab: verifications},
  {path: /^\/verifications\/(\w+)$/, page: verificationPage, tab: verifications},
  {path: /^\/api(?:\/(\w+))?$/, page: referencePage, tab: reference},
]);
