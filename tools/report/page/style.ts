export const STYLE = `
body { margin: 0 auto; padding: 24px; max-width: 1400px; background: #f5f6f8; color: #14202b; font: 14px/1.45 system-ui, sans-serif; }
header { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 14px; }
header p { flex-basis: 100%; margin: 0; color: #55606e; }
h1 { margin: 0; font-size: 22px; overflow-wrap: anywhere; }
.passed, .failed { padding: 2px 10px; border-radius: 12px; font-weight: 600; }
.passed { background: #d9f2e1; color: #14602f; }
.failed, .failure { background: #fde3e0; color: #8f2013; }
.failure { margin: 8px 0; padding: 8px 14px; border-radius: 8px; overflow-wrap: anywhere; }
section, dl div { padding: 12px 16px; border: 1px solid #dfe3e8; border-radius: 8px; background: #fff; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); gap: 10px; margin: 16px 0 12px; }
dt, nav span, thead th + th { color: #55606e; font-size: 12px; font-weight: 400; }
dd { margin: 0; font-size: 20px; font-weight: 600; }
nav { display: flex; flex-wrap: wrap; align-items: center; gap: 4px; margin-bottom: 12px; }
nav span { margin-left: 10px; }
button { padding: 2px 10px; border: 1px solid #c5ccd5; border-radius: 5px; background: #fff; color: inherit; font: inherit; cursor: pointer; }
button:hover { background: #eef1f4; }
output { display: block; min-height: 2.9em; font-size: 13px; font-variant-numeric: tabular-nums; }
#legend { display: flex; flex-wrap: wrap; gap: 4px 16px; margin: 0 0 8px 104px; padding: 0; list-style: none; font-size: 12px; line-height: 1; }
#legend li { padding-left: 5px; border-left: 12px solid; }
#lanes, #current { overflow: hidden; }
.tables { display: flex; flex-wrap: wrap; gap: 12px; margin: 12px 0; }
.tables section { flex: 1 1 auto; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 0 3px 14px; text-align: right; white-space: nowrap; }
th:first-child { position: relative; width: 100%; padding-left: 0; text-align: left; }
tbody th { font-weight: 400; }
tbody th span { position: absolute; bottom: 1px; left: 0; height: 3px; border-radius: 2px; background: #e08a4e; }
summary { cursor: pointer; }
pre { overflow-x: auto; font-size: 12px; }
`;
