// The style sheet and the script that every page carries.
#pragma once

#include <string_view>

namespace spinnerfit::report {

inline constexpr std::string_view page_style = R"css(
body { margin: 0 auto; padding: 2.5rem 1.5rem 4rem; max-width: 58rem; color: #222;
  background: #fff; font: 15px/1.55 Arial, Helvetica, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.7rem; line-height: 1.25; }
h3 { margin: 2rem 0 .7rem; font-size: 1.02rem; }
h2 { margin: 2.8rem 0 1rem; padding-bottom: .3rem; font-size: 1.2rem;
  border-bottom: 1px solid #ddd; }
header p { margin: .3rem 0 .8rem; color: #555; }
nav { display: flex; flex-wrap: wrap; gap: .2rem 1.2rem; font-size: .9rem; }
a { color: #2463a8; text-decoration: none; }
a:hover { text-decoration: underline; }
dl { display: flex; flex-wrap: wrap; gap: .8rem 2.2rem; margin: 1.6rem 0; padding: 1rem 1.2rem;
  background: #f5f6f7; }
dt { color: #555; font-size: .8rem; }
dd { margin: 0; font-size: 1.1rem; font-weight: 600; }
.warnings { margin: 1.2rem 0; padding: .7rem 1.2rem; border-left: 4px solid #d98e04;
  background: #fff8e8; }
.warnings ul { margin: .2rem 0 0; padding-left: 1.2rem; }
figure { margin: 2rem 0; break-inside: avoid; }
figure svg { display: block; margin: 0 auto; max-width: 100%; height: auto; }
figcaption, caption { color: #444; font-size: .88rem; text-align: left; }
figcaption { margin-top: .6rem; }
caption { padding-bottom: .4rem; }
table { width: 100%; margin: 1.8rem 0; border-collapse: collapse; font-size: .88rem; }
th, td { padding: .28rem .7rem; text-align: left; vertical-align: top;
  border-bottom: 1px solid #e8e8e8; }
th { border-top: 1px solid #222; border-bottom-color: #222; }
th, td:first-child, .number { overflow-wrap: break-word; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
[data-matrix] { cursor: crosshair; }
#tip { position: fixed; max-width: 24rem; padding: .25rem .55rem; border-radius: 3px;
  background: #222; color: #fff; font-size: .82rem; pointer-events: none; }
@media print { nav, figcaption a { display: none; } h2 { break-after: avoid; } }
)css";

inline constexpr std::string_view page_script = R"js(
'use strict';
const tip = document.getElementById('tip');
// The browser shows an SVG title only after a delay, so the page shows its text instead.
for (const title of document.querySelectorAll('svg title')) {
  title.parentNode.dataset.tip = title.textContent;
  title.remove();
}

const matrices = new Map();
for (const holder of document.querySelectorAll('[data-key]')) {
  const numbers = holder.dataset.entries.split(' ').map(Number);
  const values = new Map();
  for (let k = 0, index = 0; k + 1 < numbers.length; k += 2) {
    index += numbers[k];
    values.set(index, numbers[k + 1]);
  }
  const [rows, cols] = [...holder.children].map(
      (list) => [...list.children].map((item) => item.textContent));
  matrices.set(holder.dataset.key,
      {values, rows, cols, rest: holder.dataset.rest, symmetric: holder.dataset.symmetric});
}

function cellText(map, event) {
  const matrix = matrices.get(map.dataset.matrix);
  const box = map.getBoundingClientRect();
  const pick = (list, share) => {
    const order = list.split(' ');
    return Number(order[Math.max(0, Math.min(order.length - 1, Math.floor(share * order.length)))]);
  };
  const row = pick(map.dataset.rows, (event.clientY - box.top) / box.height);
  const col = pick(map.dataset.cols, (event.clientX - box.left) / box.width);
  let index = row * matrix.cols.length + col;
  if (matrix.symmetric === 'true') {
    if (row === col) return matrix.rows[row];
    const later = Math.max(row, col);
    index = later * (later - 1) / 2 + Math.min(row, col);
  }
  const value = String(matrix.values.get(index) ?? matrix.rest).replaceAll('-', '−');
  return `${matrix.rows[row]} – ${matrix.cols[col]}: ${value}`;
}

document.addEventListener('pointermove', (event) => {
  const mark = event.target.closest?.('[data-tip], [data-matrix]');
  tip.hidden = !mark;
  if (!mark) return;
  tip.textContent = mark.dataset.tip ?? cellText(mark, event);
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, room))}px`;
  tip.style.top = `${Math.max(0, event.clientY - tip.offsetHeight - 10)}px`;
});
document.addEventListener('scroll', () => { tip.hidden = true; });
)js";

}  // namespace spinnerfit::report
