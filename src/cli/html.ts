/** A page in one file: its script, its style and its data, and a policy that allows nothing else. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

/** The build puts each page's script and style beside this bundle. */
const asset = (name: string): string => readFileSync(new URL(name, import.meta.url), 'utf8');

const hashOf = (text: string): string =>
  `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** Users' text reaches the page only in `data`, which the script puts into text nodes. */
export function html(page: 'viewer' | 'bridge', data: object, allowed: string[] = []): string {
  const [script, style] = [asset(`pages/${page}.js`), asset(`pages/${page}.css`)];
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    'img-src data:',
    ...allowed,
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>bottomhalf</title>
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</body>
</html>
`;
}
