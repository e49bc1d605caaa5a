// Starts whatever the page has.
import { startBench } from "./bench.js";
import { startDocument } from "./document.js";
import { startGrids } from "./grid.js";
import { startUpload } from "./upload.js";

// The cookie carries the token from here on, so it need not stay in the address bar or the history.
const address = new URL(location);
if (address.searchParams.has("token")) {
  address.searchParams.delete("token");
  history.replaceState(null, "", address);
}

for (const [id, start] of [["upload", startUpload], ["paper", startDocument], ["bench", startBench]]) {
  const element = document.getElementById(id);
  if (element) start(element);
}
startGrids();
