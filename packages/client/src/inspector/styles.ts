import { element } from './dom';

const CSS = `
:host { all: initial; display: block; }
* { box-sizing: border-box; margin: 0; padding: 0; }
.panel {
  max-height: 65vh; overflow: auto; overflow-wrap: break-word; word-break: break-word;
  border: 1px solid #e3e2db; border-radius: 12px; color: #1c2421; background: #fff;
  font: 13px/1.45 Inter, system-ui, sans-serif;
}
.floating { position: fixed; right: 12px; bottom: 12px; z-index: 2147483647; box-shadow: 0 4px 20px #0003; }
.floating[open] { width: 380px; max-width: calc(100vw - 24px); }
.panel > summary { position: sticky; top: 0; z-index: 1; padding: 11px 16px; background: #fff; }
.panel > summary b { font-size: 15px; }
summary { display: flex; align-items: center; padding: 7px 16px; list-style: none; cursor: pointer; }
summary::-webkit-details-marker { display: none; }
summary::before {
  content: ''; flex: none; margin-right: 4px; border: 4px solid transparent; border-left: 5px solid #626d68;
  transform-origin: 25% 50%;
}
[open] > summary::before { transform: rotate(90deg); }
summary:focus { outline-offset: -2px; }
summary b { flex: none; }
summary span { margin-left: auto; padding-left: 12px; text-align: right; }
details details { border-top: 1px solid #e3e2db; }
b, th { font-weight: 600; }
code { font: 12px ui-monospace, Menlo, Consolas, monospace; }
label { display: flex; justify-content: space-between; padding: 0 16px 12px; cursor: pointer; }
input {
  flex: none; width: 38px; height: 22px; margin-left: 12px; border-radius: 11px; cursor: pointer;
  background: radial-gradient(circle, #fff 8px, transparent 9px) left / 22px no-repeat #8d948f;
  -webkit-appearance: none; appearance: none;
}
input:checked { background-color: #14594a; background-position: right; }
.content { padding: 0 16px 10px; }
ul { list-style: none; }
.content > ul > li + li { margin-top: 6px; padding-top: 6px; border-top: 1px dashed #e3e2db; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 12px; }
table { width: 100%; margin: 6px 0; border-collapse: collapse; }
th, td { min-width: 48px; padding: 2px 4px; text-align: left; vertical-align: top; }
dt, .muted { color: #626d68; }
.bad { color: #a8281e; }
.clash { background: #fcebe8; }
`;

/** Styles the panel. A Content Security Policy may forbid a `<style>` element, but allows a constructed sheet. */
export function addStyles(root: ShadowRoot): void {
  if (!root.adoptedStyleSheets) return root.append(element('style', '', CSS));
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(CSS);
  root.adoptedStyleSheets = [sheet];
}
