//! The codec's settings.

/// The position of a mode in `MODES` is its number in a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Best,
    Paper,
    Baseline,
}

const MODES: [(&str, Mode); 3] =
    [("best", Mode::Best), ("paper", Mode::Paper), ("baseline", Mode::Baseline)];

const TABLES: [(&str, &[f32]); 4] = [
    ("k2", &[-2.0, -0.5, 0.0, 0.5]),
    ("k3", &[-1.0, -0.5, -0.25, 0.0, 0.25, 0.5, 1.0, 2.0]),
    ("k3-uniform", &[-1.75, -1.25, -0.75, -0.25, 0.25, 0.75, 1.25, 1.75]),
    (
        "k4",
        &[
            -2.0, -1.25, -1.0, -0.75, -0.5, -0.25, -0.125, 0.0, 0.125, 0.25, 0.5, 0.75, 1.0, 1.25,
            2.0, 5.0,
        ],
    ),
];

/// Checked settings of the `app` codec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AppParams {
    pub(super) mode: Mode,
    table: u8,
    pub(super) cluster: u16,
}

impl Default for AppParams {
    fn default() -> Self {
        Self { mode: Mode::Best, table: 1, cluster: 15 }
    }
}

impl AppParams {
    /// Checks the values of `--app-mode`, `--alpha-table` and `--cluster`.
    ///
    /// The last two belong to the mode `paper`, which either selects if no mode is given.
    pub fn new(
        mode: Option<&str>,
        table: Option<&str>,
        cluster: Option<u64>,
    ) -> Result<Self, String> {
        let mut params = Self::default();
        let has_paper_flags = table.is_some() || cluster.is_some();
        match mode {
            Some(name) => params.mode = MODES[position("--app-mode", name, &MODES)?].1,
            None if has_paper_flags => params.mode = Mode::Paper,
            None => {}
        }
        if has_paper_flags && params.mode != Mode::Paper {
            return Err(format!(
                "--alpha-table and --cluster belong to --app-mode paper, not {}",
                params.mode()
            ));
        }
        if let Some(name) = table {
            params.table = position("--alpha-table", name, &TABLES)? as u8;
        }
        if let Some(frames) = cluster {
            params.cluster = u16::try_from(frames)
                .ok()
                .filter(|&frames| frames > 0)
                .ok_or_else(|| format!("--cluster must be 1 to 65535 frames, not {frames}"))?;
        }
        Ok(params)
    }

    /// `best`, `paper` or `baseline`.
    pub fn mode(&self) -> &'static str {
        MODES[self.mode as usize].0
    }

    /// The name of the α table, in the mode that has one.
    pub fn table(&self) -> Option<&'static str> {
        (self.mode == Mode::Paper).then_some(TABLES[usize::from(self.table)].0)
    }

    /// The frames that share an α, in the mode that has clusters.
    pub fn cluster(&self) -> Option<u64> {
        (self.mode == Mode::Paper).then_some(self.cluster.into())
    }

    /// The values that α may take. There is a power of two of them.
    pub(super) fn alphas(&self) -> &'static [f32] {
        if self.mode == Mode::Paper { TABLES[usize::from(self.table)].1 } else { &[1.0] }
    }

    pub(super) fn to_bytes(self) -> [u8; 4] {
        let [high, low] = self.cluster.to_be_bytes();
        [self.mode as u8, self.table, high, low]
    }

    pub(super) fn from_bytes([mode, table, high, low]: [u8; 4]) -> Option<Self> {
        let (_, mode) = *MODES.get(usize::from(mode))?;
        let params = Self { mode, table, cluster: u16::from_be_bytes([high, low]) };
        let is_legal = match mode {
            Mode::Paper => usize::from(table) < TABLES.len() && params.cluster > 0,
            _ => params == Self { mode, ..Self::default() },
        };
        is_legal.then_some(params)
    }
}

fn position<T>(flag: &str, name: &str, choices: &[(&str, T)]) -> Result<usize, String> {
    choices.iter().position(|choice| choice.0 == name).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        format!("{flag} must be one of {}, not {name:?}", names.join(", "))
    })
}
