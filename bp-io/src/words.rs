//! The words that name a column, in the main European languages, as [`folded`] spells them.

/// Words for time that may start a run-together name, such as "timeMs" or "Zeitstempel".
pub const TIME: &[&str] = &[
    "time",
    "elapsed",
    "datetime",
    "zeit",
    "uhrzeit",
    "temps",
    "tiempo",
    "tempo",
    "tijd",
    "czas",
    "aika",
    "время",
    "χρονος",
];
/// Words for time that count only on their own.
pub const TIME_ALONE: &[&str] = &[
    "tid",
    "cas",
    "ido",
    "timp",
    "zaman",
    "heure",
    "horodatage",
    "hora",
    "ora",
    "час",
];
/// Words for the cuff or for pressure. Of two that start alike, the longer is first.
pub const PRESSURE: &[&str] = &[
    "cuff",
    "pressure",
    "druck",
    "manschetten",
    "manschette",
    "pressione",
    "pression",
    "brassard",
    "presion",
    "manguito",
    "bracciale",
    "pressao",
    "druk",
    "manchet",
    "cisnienie",
    "tlak",
    "tryck",
    "trykk",
    "tryk",
    "paine",
    "nyomas",
    "presiune",
    "basinc",
    "давление",
    "тиск",
    "πιεση",
];
pub const SOUND: &[&str] = &[
    "sound",
    "sounds",
    "mic",
    "microphone",
    "audio",
    "korotkoff",
    "korotkow",
    "mikrofon",
    "microfono",
    "microfone",
    "microfoon",
    "ton",
    "schall",
    "son",
    "sonido",
    "suono",
    "som",
    "geluid",
    "dzwiek",
    "zvuk",
    "ljud",
    "lyd",
    "звук",
];
/// Words for a board's amplified oscillation, alone or as two neighbours joined.
pub const OSCILLATION: &[&str] = &[
    "osc",
    "osz",
    "ac",
    "omw",
    "pulsewave",
    "pulsewaveform",
    "pulsesignal",
    "pulswelle",
    "highpass",
    "bandpass",
    "hpf",
];
/// The same, by how the word starts in many languages.
pub const OSCILLATION_STEMS: &[&str] = &["oscil", "oszil", "oscyl", "pulsation", "осцил"];
/// Words that may mean it too, or the pulse rate.
pub const PULSES: &[&str] = &["pulse", "pulses", "puls"];
/// A loudness is not the waveform that the sound estimators need.
pub const LOUDNESS: &[&str] = &[
    "db", "dba", "dbfs", "level", "rms", "volume", "pegel", "niveau", "nivel", "livello",
];
/// Pressures that loggers keep beside the cuff's: their own results, and the air around.
pub const OTHER_PRESSURE: &[&str] = &[
    "sys",
    "dia",
    "mean",
    "map",
    "pulse",
    "puls",
    "moyenne",
    "media",
    "mittlerer",
];
/// The same, by how the word starts in many languages.
pub const OTHER_PRESSURE_STEMS: &[&str] = &[
    "systol",
    "sistol",
    "diastol",
    "arteri",
    "ambi",
    "atmos",
    "barom",
    "систол",
    "диастол",
];

/// Letters with accents, and the letter that each stands for.
const ACCENTED: [(&str, char); 18] = [
    ("àáâãäåąă", 'a'),
    ("çćč", 'c'),
    ("èéêëęě", 'e'),
    ("ìíîïı", 'i'),
    ("ł", 'l'),
    ("ñńň", 'n'),
    ("òóôõöøő", 'o'),
    ("ř", 'r'),
    ("śšşș", 's'),
    ("ţț", 't'),
    ("ùúûüůű", 'u'),
    ("ý", 'y'),
    ("źżž", 'z'),
    ("ό", 'ο'),
    ("ί", 'ι'),
    ("έ", 'ε'),
    ("ή", 'η'),
    ("₂", '2'),
];

/// In lower case and without accents, whether they are composed or combining.
pub fn folded(text: &str) -> String {
    let plain = |c: char| {
        let found = ACCENTED
            .iter()
            .find(|(all, _)| !c.is_ascii() && all.contains(c));
        found.map_or(c, |&(_, plain)| plain)
    };
    let is_letter = |c: &char| !('\u{300}'..='\u{36f}').contains(c);
    text.to_lowercase()
        .chars()
        .filter(is_letter)
        .map(plain)
        .collect()
}

/// How many words for time and pressure the text holds.
pub fn known_in(text: &str) -> usize {
    let text = folded(text);
    let all = TIME.iter().chain(TIME_ALONE).chain(PRESSURE);
    all.filter(|word| text.contains(**word)).count()
}

/// Whether the text starts with a word for time or pressure.
pub fn starts_with_known(text: &str) -> bool {
    let text = folded(text);
    (TIME.iter().chain(PRESSURE)).any(|word| text.starts_with(word))
}
