export const STYLE = `
:root { color-scheme: light dark; --page: #f5f6fa; --card: #fff; --text: #1a2233; --dim: #5f6b7e; --rule: #e2e6ee;
  --good: #087f5b; --bad: #c92a2a; --warn: #9a5b00; }
@media (prefers-color-scheme: dark) {
  :root { --page: #10151f; --card: #171d2b; --text: #dde2ee; --dim: #98a2b8; --rule: #283043;
    --good: #38d9a9; --bad: #ff8787; --warn: #ffc078; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text);
  font: 15px/1.5 Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; }
main { max-width: 1180px; margin: auto; padding: 32px 20px 56px; }
header { display: flex; flex-wrap: wrap; gap: 12px 24px; align-items: center; justify-content: space-between; }
header > div { flex: 1 1 320px; }
h1 { margin: 0; font-size: 30px; line-height: 1.25; overflow-wrap: anywhere; }
h2 { margin: 32px 0 10px; font-size: 18px; }
p { margin: 2px 0; }
small, .dim, th, dt { color: var(--dim); font-weight: 400; }
code, pre { font: 13px/1.5 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: 8px 0 0; overflow: auto; }
.good { color: var(--good); } .bad { color: var(--bad); }
.verdict, .badge { font-weight: 650; background: color-mix(in srgb, currentColor 11%, transparent); }
.verdict { padding: 10px 22px; border: 1px solid; border-radius: 10px; font-size: 20px; }
.badge { padding: 2px 9px; border-radius: 5px; font-size: 13px; }
.card { margin: 0; padding: 14px 18px; background: var(--card); border: 1px solid var(--rule); border-radius: 10px; min-width: 0; }
.caution { margin-top: 14px; border-left: 4px solid var(--warn); }
.tiles, .charts { display: grid; gap: 14px; }
.tiles { margin: 22px 0 0; grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); }
.tiles dd { margin: 0; } .tiles b { display: block; font-size: 25px; font-weight: 650; }
.charts { grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)); }
figcaption { font-weight: 600; }
svg { display: block; width: 100%; height: auto; }
.legend { display: flex; flex-wrap: wrap; gap: 0 16px; margin: 0; padding: 0; list-style: none; font-size: 13px; }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 3px; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 7px 16px 7px 0; text-align: left; vertical-align: baseline; }
th { font-size: 13px; white-space: nowrap; } td { border-top: 1px solid var(--rule); }
td:first-child, td > code { white-space: nowrap; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
summary { cursor: pointer; color: var(--dim); }
.devices { max-height: 200px; margin: 6px 0; padding: 0; overflow: auto; list-style: none; font-size: 13px; }
@media print { .card { break-inside: avoid; } }
`;
