// Pinned designs beside the present one: in one table, and on the same axes.

import { element } from "./dom.js";

// Okabe and Ito's, as in the report. The present design is blue.
const COLOURS = ["#D55E00", "#009E73", "#CC79A7", "#E69F00", "#000000"];
const OTHER_DASHES = [[1, 2], [6, 2, 1, 2], [9, 3]];
const FEW_DIFFERENCES = 6; // With more, the figures come first.
const LETTERS = "ABCDE";
export const MOST_PINS = LETTERS.length;
export const NOW = { name: "Now", colour: "#0072B2" };

export function nextPin(pins) {
  const place = [...LETTERS].findIndex((letter) => !pins.some((pin) => pin.name === letter));
  return { name: LETTERS[place], colour: COLOURS[place] };
}

export function fillTable(table, designs, { open, unpin }) {
  const header = (design) => {
    const swatch = element("span", { className: "swatch" });
    swatch.style.background = design.colour;
    const cell = element("th", { scope: "col", className: "text" }, swatch, design.name);
    for (const [text, act] of design.name === NOW.name ? [] : [["Open", open], ["Unpin", unpin]]) {
      const ariaLabel = `${text} ${design.name}`;
      cell.append(element("button", { type: "button", ariaLabel, onclick: () => act(design) }, text));
    }
    return cell;
  };
  const rows = (valuesOf, onlyDiffering) => {
    const names = new Set(designs.flatMap((design) => Object.keys(valuesOf(design))));
    return [...names]
      .map((name) => [name, designs.map((design) => valuesOf(design)[name] ?? "–")])
      .filter(([, cells]) => !onlyDiffering || new Set(cells).size > 1)
      .map(([name, cells]) =>
        element(
          "tr",
          {},
          element("th", { scope: "row", className: "text" }, name),
          ...cells.map((cell) => element("td", { className: "text" }, cell)),
        ),
      );
  };
  const inputs = rows(({ summary }) => ({ name: summary.title, ...summary.inputs }), true);
  const bodies = [
    element("tbody", { className: "differences" }, ...inputs),
    element("tbody", {}, ...rows(({ summary }) => summary.figures, false)),
  ];
  table.replaceChildren(
    element("thead", {}, element("tr", {}, element("td"), ...designs.map(header))),
    ...(inputs.length > FEW_DIFFERENCES ? bodies.reverse() : bodies),
  );
}

/** Charts that have the same axes become one. Colour then tells the designs apart. */
export function overlaid(designs) {
  const byAxes = new Map();
  for (const design of designs) {
    for (const chart of design.charts) {
      const axes = JSON.stringify([chart.name, chart.xlabel, chart.ylabel]);
      byAxes.set(axes, [...(byAxes.get(axes) ?? []), { design, chart }]);
    }
  }
  return [...byAxes.values()].map((parts) => {
    const charts = parts.map((part) => part.chart);
    const limits = (key) =>
      [Math.min, Math.max].map((extreme, end) => {
        const ends = charts.map((chart) => chart[key][end]);
        return ends.includes(null) ? null : extreme(...ends);
      });
    // The looks of each are where its marks are, so only rules that all share are kept.
    const isShared = (rule) =>
      charts.every((chart) => chart.rules.some((own) => own.axis === rule.axis && own.at === rule.at));
    return {
      ...charts[0],
      xlim: limits("xlim"),
      ylim: limits("ylim"),
      lines: parts.toReversed().flatMap(({ design, chart }) => linesOf(design, chart)),
      rules: charts[0].rules.filter(isShared),
      regions: [],
    };
  });
}

function linesOf({ name, colour }, chart) {
  const isNamed = chart.lines.some((line) => line.stroke.label);
  return chart.lines.map((line, place) => {
    // Lines that only their colours told apart now need dashes of their own.
    const alike = chart.lines.filter(({ stroke }) => `${stroke.dashes}` === `${line.stroke.dashes}`);
    const rank = [...new Set(alike.map(({ stroke }) => stroke.colour))].indexOf(line.stroke.colour);
    const dashes = rank ? OTHER_DASHES[(rank - 1) % OTHER_DASHES.length] : line.stroke.dashes;
    const own = line.stroke.label && `${name}: ${line.stroke.label}`;
    const label = own || (!isNamed && place === 0 ? name : "");
    // A pinned line is wider, so that it shows from under one that is the same.
    return { ...line, of: name, isWide: name !== NOW.name, stroke: { label, colour, dashes } };
  });
}
