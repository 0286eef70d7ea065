// A chart of lines, drawn by uPlot, with its values under the pointer or the arrow keys.

import { element } from "./dom.js";

const FONT = "14px system-ui, sans-serif";
const NEAR = 24; // pixels: a line whose nearest point is so much further off is left out of the tip
const MOST_IN_LEGEND = 16;

export class Charts {
  #plots = [];
  #charts = [];
  #width = 0;

  constructor(root) {
    this.root = root;
    new ResizeObserver(() => {
      if (root.clientWidth !== this.#width) requestAnimationFrame(() => this.show(this.#charts));
    }).observe(root);
  }

  show(charts) {
    [this.#charts, this.#width] = [charts, this.root.clientWidth];
    this.#plots.forEach((plot) => plot.destroy());
    const figures = charts.map(figureOf);
    this.root.replaceChildren(...figures);
    const widths = figures.map((figure) => figure.clientWidth);
    this.#plots = charts.map((chart, place) => plotted(chart, figures[place], widths[place]));
  }
}

function figureOf(chart, place, charts) {
  const named = [...chart.lines, ...chart.rules, ...chart.regions].filter((each) => each.stroke.label);
  const keys = named.length > MOST_IN_LEGEND ? [] : named.map(keyOf);
  const ariaLabel = `${chart.ylabel} against ${chart.xlabel}. The arrow keys read its values.`;
  const isSecondPanel = place > 0 && charts[place - 1].caption === chart.caption;
  return element(
    "figure",
    {},
    element("div", { className: "plot", tabIndex: 0, role: "group", ariaLabel }),
    element("ul", { className: "legend" }, ...keys),
    element("figcaption", {}, isSecondPanel ? "" : chart.caption),
  );
}

function keyOf({ stroke, low, is_joined }) {
  const key = element("span", { className: low ? "region" : is_joined === false ? "dot" : "stroke" });
  key.style.color = stroke.colour;
  if (stroke.dashes.length) key.style.borderTopStyle = stroke.dashes[0] > 2 ? "dashed" : "dotted";
  return element("li", {}, key, stroke.label);
}

function plotted(chart, figure, width) {
  const frame = figure.querySelector(".plot");
  const lines = chart.lines.filter((line) => line.x.length);
  const data = uPlot.join(lines.map((line) => [line.x, line.y]));
  const tip = element("div", { className: "tip", role: "status", hidden: true });
  const axis = (label, own) => ({
    label, font: FONT, labelFont: FONT, stroke: "#333", ticks: { show: false },
    grid: { stroke: "#0000000d", width: 1 }, values: (_, ticks) => ticks.map(number), ...own,
  });
  const names = { splits: () => chart.ticks.map((_, place) => place), values: () => chart.ticks };
  const range = (name) => (_, least, most) => limits(chart, name, least, most);
  const options = {
    width,
    height: Math.round(Math.min(Math.max(0.62 * width, 230), 380)),
    pxAlign: false,
    padding: [12, 14, 0, 0],
    legend: { show: false },
    scales: { x: { time: false, range: range("x") }, y: { range: range("y") } },
    axes: [axis(chart.xlabel, { size: 30, ...(chart.ticks.length ? names : {}) }), axis(chart.ylabel)],
    series: [{}, ...lines.map(seriesOf)],
    cursor: { y: false, drag: { x: false, y: false }, points: { size: 9 }, dataIdx: nearestPoint },
    hooks: {
      drawClear: [(plot) => drawBehind(plot, chart)],
      setCursor: [(plot) => fillTip(tip, plot, chart, lines)],
    },
  };
  const plot = new uPlot(options, lines.length ? data : [[]], frame);
  plot.over.append(tip);
  followKeysAndTouch(plot, frame);
  return plot;
}

function seriesOf({ stroke, is_joined, is_marked, isWide }) {
  return {
    stroke: stroke.colour,
    width: isWide ? 4 : 2,
    dash: stroke.dashes.map((length) => 2 * length * devicePixelRatio),
    spanGaps: true,
    points: { show: is_marked, size: isWide ? 11 : 8, fill: stroke.colour },
    ...(is_joined ? {} : { paths: () => null }),
  };
}

function limits(chart, axis, least, most) {
  const ends = [least, most, ...chart.rules.filter((rule) => rule.axis === axis).map((rule) => rule.at)];
  const known = ends.filter(Number.isFinite);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const margin = 0.04 * (high - low || Math.abs(high) || 1);
  const [first, last] = chart[`${axis}lim`];
  return [first ?? low - margin, last ?? high + margin];
}

function drawBehind(plot, { regions, rules }) {
  const { ctx, bbox } = plot;
  const [top, bottom] = [bbox.top, bbox.top + bbox.height];
  const across = (value) => plot.valToPos(value, "x", true);
  const up = (value, edge) => (value === null ? edge : plot.valToPos(value, "y", true));
  const traced = (points) => {
    ctx.beginPath();
    points.forEach((point) => ctx.lineTo(...point));
  };
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, top, bbox.width, bbox.height);
  ctx.clip();
  ctx.globalAlpha = 0.55;
  for (const { stroke, x, low, high } of regions) {
    const edge = (values, end) => x.map((each, place) => [across(each), up(values[place], end)]);
    traced([...edge(low, bottom), ...edge(high, top).reverse()]);
    ctx.fillStyle = stroke.colour;
    ctx.fill();
  }
  [ctx.globalAlpha, ctx.lineWidth] = [1, devicePixelRatio];
  for (const { stroke, axis, at } of rules) {
    if (axis === "x") traced([[across(at), top], [across(at), bottom]]);
    else traced([[bbox.left, up(at)], [bbox.left + bbox.width, up(at)]]);
    ctx.setLineDash(stroke.dashes.map((length) => 2 * length * devicePixelRatio));
    ctx.strokeStyle = stroke.colour;
    ctx.stroke();
  }
  ctx.restore();
}

/** Lines have points of their own, so each shows its nearest. No value is interpolated. */
function nearestPoint(plot, series, place) {
  if (series === 0 || place === null) return place;
  const [xs, ys] = [plot.data[0], plot.data[series]];
  const gap = (other) => Math.abs(plot.valToPos(xs[other], "x") - plot.valToPos(xs[place], "x"));
  const near = [...xs.keys()].filter((other) => ys[other] != null && gap(other) <= NEAR);
  return near.sort((first, second) => gap(first) - gap(second))[0] ?? null;
}

function fillTip(tip, plot, chart, lines) {
  const place = plot.cursor.idx;
  tip.hidden = place == null || plot.cursor.left < 0;
  if (tip.hidden) return;
  const named = (at) => chart.ticks[Math.round(plot.data[0][at])] ?? number(plot.data[0][at]);
  const [rows, said] = [[], new Set()];
  lines.forEach((line, index) => {
    const own = nearestPoint(plot, index + 1, place);
    const isLoneMark = line.x.length === 1 && lines.length > 1;
    if (own === null || (isLoneMark && own !== place)) return;
    const value = number(plot.data[index + 1][own]);
    const where = named(own) === named(place) ? "" : ` at ${named(own)}`;
    const text = `${line.stroke.label || line.of || chart.ylabel}: ${value}${where}`;
    const key = `${line.stroke.colour} ${value}${where}`; // A dot on its line says nothing new.
    if (!line.stroke.label && said.has(key)) return;
    said.add(key);
    rows.push(element("li", {}, ...keyOf(line).children, text));
  });
  tip.replaceChildren(
    element("strong", {}, `${chart.xlabel}: ${named(place)}`),
    element("ul", {}, ...rows.slice(0, MOST_IN_LEGEND)),
  );
  const room = plot.over.clientWidth;
  const beside = plot.cursor.left > room / 2 ? -tip.offsetWidth - 12 : 12;
  tip.style.left = `${Math.max(Math.min(plot.cursor.left + beside, room - tip.offsetWidth), -60)}px`;
}

function followKeysAndTouch(plot, frame) {
  frame.addEventListener("keydown", (event) => {
    const [now, last] = [plot.cursor.idx, plot.data[0].length - 1];
    const places = { ArrowLeft: (now ?? last + 1) - 1, ArrowRight: (now ?? -1) + 1, Home: 0, End: last };
    if (!(event.key in places)) return;
    event.preventDefault();
    const place = Math.min(Math.max(places[event.key], 0), last);
    plot.setCursor({ left: plot.valToPos(plot.data[0][place], "x"), top: 10 });
  });
  frame.addEventListener("blur", () => plot.setCursor({ left: -10, top: -10 }));
  plot.over.addEventListener("pointermove", (event) => {
    if (event.pointerType === "touch") plot.setCursor({ left: event.offsetX, top: event.offsetY });
  });
}

/** Five figures, and never fewer than the whole part has. */
function number(value) {
  const shown = Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(5));
  return String(Math.abs(value) < 1 && Math.abs(value) >= 0.01 ? Number(value.toFixed(4)) : shown);
}
