//! The words in the names of a study's columns, as [`folded`](crate::words::folded) spells them.

/// What a word says about its column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Word {
    Systolic,
    Diastolic,
    /// A blood pressure, without saying which.
    Pressure,
    MmHg,
    /// The word "reference" itself.
    Reference,
    /// Someone who takes the reference.
    Observer,
    /// A way to take the reference.
    Method,
    /// What is under test.
    Tested,
    /// A device, which is the one under test unless it is called the reference.
    Device,
    /// Which of several observers or readings.
    Number(u32),
    Mean,
    /// The word "subject" itself.
    Subject,
    /// Any other word for a subject.
    Person,
    Id,
    /// Names a subject only beside a word for one, as in "Patient no.".
    Serial,
    Name,
    /// The word "file" itself.
    File,
    Recording,
    /// Shows that the column holds no pressure in mmHg.
    Other,
    /// Says nothing.
    Filler,
    Unknown,
}

/// The spellings of each word, separated by spaces. They are found in run-together names too.
pub const SPELLINGS: &[(Word, &str)] = &[
    (
        Word::Systolic,
        "sys syst systolic sbp bps sap systolisch systolischer systolische systole systolique \
         sistolica sistolico systolisk skurczowe pas tas",
    ),
    (
        Word::Diastolic,
        "dia dias diast diastolic dbp bpd dap diastolisch diastolischer diastolische diastole \
         diastolique diastolica diastolico diastolisk rozkurczowe pad tad",
    ),
    (
        Word::Pressure,
        "bp blood pressure map rr blutdruck druck pression tension arterielle presion pressao \
         pressione arteriosa arterial bloeddruk blodtryck cisnienie",
    ),
    (Word::MmHg, "mmhg mm hg"),
    (
        Word::Reference,
        "ref reference referenz referencia referentie rif riferimento",
    ),
    (
        Word::Observer,
        "obs observer rater reader examiner listener nurse doctor physician clinician \
         beobachter untersucher arzt observateur observador osservatore waarnemer obserwator",
    ),
    (
        Word::Method,
        "manual manuell manuel manuelle manuale handmatig aus ausc auscultation auscultatory \
         auscultated auskultatorisch auscultatoire korotkoff stethoscope mercury quecksilber \
         mercure mercurio aneroid doppler invasive ibp aline catheter gold standard control \
         true truth",
    ),
    (
        Word::Tested,
        "test tested dut sut prototype auto automatic automated automatisch automatique \
         automatico osc oscillometric oscillometry oszillometrisch nibp noninvasive estimate \
         estimated est predicted pred",
    ),
    (
        Word::Device,
        "device dev monitor machine gerat geraet messgerat appareil dispositif dispositivo \
         aparato aparelho apparaat urzadzenie",
    ),
    (Word::Number(1), "first one"),
    (Word::Number(2), "second two"),
    (Word::Number(3), "third three"),
    (
        Word::Mean,
        "mean average avg mittel mittelwert moyenne media",
    ),
    (
        Word::Subject,
        "subject participant proband sujet sujeto soggetto sujeito proefpersoon badany",
    ),
    (
        Word::Person,
        "patient patienten pat pt subj person volunteer case teilnehmer probanden paciente \
         paziente pacjent participante pid",
    ),
    (Word::Id, "id identifier"),
    (Word::Serial, "no nr num number nummer numero code"),
    (Word::Name, "name initials nom nombre nome naam"),
    (
        Word::File,
        "file filename path datei dateiname fichier archivo arquivo ficheiro bestand plik fil",
    ),
    (
        Word::Recording,
        "recording waveform csv aufnahme enregistrement",
    ),
    (
        Word::Other,
        "diff difference differenz delta error err bias minus abs absolute sd std deviation \
         percent ratio within valid ok flag grade category kpa hpa psi cmhg date time age alter \
         edad pulse puls pouls pulso hr heart rate bpm weight gewicht poids peso kg height cm \
         circumference size bmi spo temperature row index",
    ),
    (
        Word::Filler,
        "reading measurement measured value wert messung by of the in de di du van under data \
         sphygmomanometer nd st",
    ),
];

/// Words that count only on their own, so that "diab" is not "dia B".
pub const ALONE: &[(Word, &str)] = &[
    (Word::Number(1), "a i"),
    (Word::Number(2), "b ii"),
    (Word::Number(3), "c iii"),
    (Word::Observer, "o observers"),
];
