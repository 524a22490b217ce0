//! An SVG plot of verdicts and of time against one setting.

pub struct Point {
    pub setting: u32,
    pub killed: usize,
    pub detected: usize,
    pub open: usize,
    pub seconds: f64,
}

struct Series {
    name: &'static str,
    colour: &'static str,
    value: fn(&Point) -> f64,
}

// The Okabe-Ito colours, which stay apart for colour-blind readers.
const VERDICTS: [Series; 3] = [
    Series { name: "killed", colour: "#0072b2", value: |point| point.killed as f64 },
    Series { name: "detected equivalent", colour: "#009e73", value: |point| point.detected as f64 },
    Series { name: "unknown", colour: "#d55e00", value: |point| point.open as f64 },
];
const TIME: [Series; 1] =
    [Series { name: "seconds", colour: "#444", value: |point| point.seconds }];

const WIDTH: f64 = 320.0;
const HEIGHT: f64 = 220.0;
const GRID_LINES: u32 = 5;

/// Two panels side by side. The points are spaced evenly.
pub fn draw(axis: &str, points: &[Point]) -> String {
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 310" font-family="sans-serif" font-size="12">
<title>Verdicts and time against {axis}</title>
<rect width="800" height="310" fill="#fff"/>
<g transform="translate(55 40)">
{}</g>
<g transform="translate(455 40)">
{}</g>
</svg>
"##,
        panel(axis, points, &VERDICTS),
        panel(axis, points, &TIME),
    )
}

fn panel(axis: &str, points: &[Point], all_series: &[Series]) -> String {
    let values = all_series.iter().flat_map(|series| points.iter().map(series.value));
    let step = round_step(values.fold(0.0, f64::max) / f64::from(GRID_LINES));
    let x = |index: usize| WIDTH * (index as f64 + 0.5) / points.len() as f64;
    let y = |value: f64| HEIGHT * (1.0 - value / step / f64::from(GRID_LINES));

    let mut svg = String::new();
    for line in 0..=GRID_LINES {
        let value = step * f64::from(line);
        svg += &format!("<path d=\"M0 {:.1}h{WIDTH}\" stroke=\"#ddd\"/>\n", y(value));
        svg += &label(-8.0, y(value) + 4.0, "end", "#000", &(value as f32).to_string());
    }
    for (index, point) in points.iter().enumerate() {
        svg += &label(x(index), HEIGHT + 18.0, "middle", "#000", &point.setting.to_string());
    }
    svg += &label(WIDTH / 2.0, HEIGHT + 38.0, "middle", "#000", axis);
    for (place, Series { name, colour, value }) in all_series.iter().enumerate() {
        let mut path = String::new();
        for (index, point) in points.iter().enumerate() {
            let (x, y) = (x(index), y(value(point)));
            svg += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\" fill=\"{colour}\"/>\n");
            path += &format!("{x:.1},{y:.1} ");
        }
        svg += &format!("<polyline points=\"{path}\" fill=\"none\" stroke=\"{colour}\"/>\n");
        let middle = WIDTH * (place as f64 + 0.5) / all_series.len() as f64;
        svg += &label(middle, -16.0, "middle", colour, name);
    }
    svg
}

fn label(x: f64, y: f64, anchor: &str, colour: &str, text: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{text}</text>\n"
    )
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.max(0.1).log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0) * power
}
