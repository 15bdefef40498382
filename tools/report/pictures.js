// Makes the pictures in docs/images from an example network.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { AnsiUp } from "ansi_up";
import { launch, openReport, root, scratch } from "./browser.js";

const example = "examples/networks/city-water.json";

/**
 * Returns what a command leaves on a tmux screen, with its colours.
 * @param {string} command
 */
function inTerminal(command) {
  const server = ["-u", "-f", "/dev/null", "-S", join(scratch, "tmux")];
  const env = { ...process.env, PATH: `${join(root, "bin")}:${process.env.PATH}`, NO_COLOR: "" };
  /** @param {string[]} words */
  const tmux = (...words) => execFileSync("tmux", [...server, ...words], { cwd: root, env, encoding: "utf8" });
  tmux("new-session", "-d", "-x", "104", "-y", "50", `${command} >/dev/null; tmux wait-for -S done; sleep 60`);
  tmux("wait-for", "done");
  const screen = tmux("capture-pane", "-p", "-e");
  tmux("kill-server");
  return screen.trim();
}

/**
 * @param {Buffer} picture
 * @param {string} name
 */
function save(picture, name) {
  execFileSync("pngquant", ["--force", "--strip", "--nofs", "--output", join(root, "docs/images", name), "-"], { input: picture });
}

const browser = await launch();
const terminal = await browser.newPage({ deviceScaleFactor: 2 });
await terminal.setContent(`<pre style="display: inline-block; margin: 0; padding: 22px 26px; background: #14181f; color: #dde3ea;
  font: 13.3px/15px 'DejaVu Sans Mono'">${new AnsiUp().ansi_to_html(inTerminal(`balflowctl solve ${example}`))}</pre>`);
save(await terminal.locator("pre").screenshot(), "live.png");

const report = await browser.newPage({ viewport: { width: 1280, height: 1040 }, deviceScaleFactor: 1.5 });
await openReport(report, [example]);
save(await report.screenshot(), "report.png");
await browser.close();
