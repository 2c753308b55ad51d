//! The words that label a summary row, such as "Mean" or "Summe".

use bcf_scenario::units::is_listed;

/// A longer cell is a note, and no label.
const LONGEST_LABEL: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Statistic {
    /// A mean or a median.
    Centre,
    /// A standard deviation, a standard error or a variance.
    Spread,
    Sum,
    Least,
    Greatest,
    Count,
}

/// How much a label says by itself.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Certainty {
    /// Nothing else is called so, as with "Mean".
    Certain,
    /// It is a summary if it closes the table, as with "SD" or "Mean of wafer A".
    Likely,
    /// It may well name a wafer, as "Max" does.
    Possible,
}

#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub statistic: Statistic,
    pub certainty: Certainty,
}

/// In lower case, and without spaces or punctuation.
const SPELLINGS: [(Statistic, Certainty, &str); 11] = [
    (
        Statistic::Centre,
        Certainty::Certain,
        "mean means average averages avg median meanvalue meansd mittelwert mittel durchschnitt moyenne médiane \
         mediane media média mediana promedio gemiddelde medelvärde średnia průměr среднее медиана 平均 平均值 \
         平均値 中央値 中位数 평균",
    ),
    (Statistic::Centre, Certainty::Likely, "ave av mw moy ø"),
    (
        Statistic::Spread,
        Certainty::Certain,
        "stdev stddev stdevs stdevp stdeviation stddeviation standarddev standarddeviation stderr stderror \
         standarderror variance stabw stdabw standardabweichung standardfehler varianz écarttype ecarttype \
         erreurtype desviaciónestándar desviacionestandar desviacióntípica desvest desviopadrão desvpad \
         deviazionestandard devst standaarddeviatie стандартноеотклонение 標準偏差 标准差 标准偏差 표준편차",
    ),
    (Statistic::Spread, Certainty::Likely, "sd std sem rsd σ"),
    (Statistic::Spread, Certainty::Possible, "se var cv range iqr spannweite étendue rango"),
    (
        Statistic::Sum,
        Certainty::Certain,
        "total totals subtotal grandtotal sum summe gesamt gesamtergebnis somme suma soma somma totale totaal \
         summa итого сумма всего 合計 合计 总计 합계",
    ),
    (Statistic::Least, Certainty::Certain, "minimum mínimo minimo минимум 最小 最小值 最小値"),
    (Statistic::Greatest, Certainty::Certain, "maximum máximo maximo максимум 最大 最大值 最大値"),
    (Statistic::Least, Certainty::Possible, "min mín мин"),
    (Statistic::Greatest, Certainty::Possible, "max máx massimo макс"),
    (Statistic::Count, Certainty::Certain, "count anzahl recuento conteggio aantal количество 個数 计数"),
];

fn spelled(word: &str) -> Option<Label> {
    if word.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    if word == "n" || word == "nombre" {
        return Some(Label { statistic: Statistic::Count, certainty: Certainty::Possible });
    }
    let &(statistic, certainty, _) = SPELLINGS.iter().find(|entry| is_listed(entry.2, word))?;
    Some(Label { statistic, certainty })
}

/// A quick test that rules out empty cells, long ones, and names such as "R17".
pub(crate) fn may_be_one(cell: &str) -> bool {
    let is_numbered = cell.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && cell.bytes().any(|byte| byte.is_ascii_digit());
    (1..=LONGEST_LABEL).contains(&cell.len()) && !is_numbered
}

/// The statistic that a cell names. A longer phrase counts for less than the bare word, and "SD3" for nothing.
pub(crate) fn read(cell: &str) -> Option<Label> {
    let text = cell.to_lowercase();
    let name = text.split('(').next().unwrap_or_default();
    let words: Vec<&str> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if let Some(label) = spelled(&words.concat()) {
        let certainty = if text.ends_with([':', '=']) { Certainty::Certain } else { label.certainty };
        return Some(Label { certainty, ..label });
    }
    let label = spelled(words.first()?).or_else(|| spelled(words.last()?))?;
    // The N of "#N/A" or "N polar" counts nothing.
    if label.statistic == Statistic::Count && label.certainty == Certainty::Possible {
        return None;
    }
    let is_plain = label.certainty == Certainty::Certain;
    Some(Label { certainty: if is_plain { Certainty::Likely } else { Certainty::Possible }, ..label })
}
