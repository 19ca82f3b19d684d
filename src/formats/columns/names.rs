//! What people call their columns.

use std::sync::LazyLock;

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub use crate::engine::cells::caseless;
use crate::formats::cells::spelling::is_currency;

/// Words that leave a cost a cost and a value a value.
const QUALIFIERS: &str = "total estimated expected projected planned annual net overall average avg final \
    project item business public in en k m kg lb gesamt geschatzte estime estimado stimato prevu";

/// Words for what is no cost or value, even beside a word for one.
const NO_AMOUNT: &str = "ratio centre center code id key type category class date rank ranking priority \
    position order index number no nr year holder owner line source name description note notes \
    comment comments zip postcode latitude longitude column unnamed";

const PER: &str = "per pro par por";

/// "Points per game" are points, where "Points per dollar" are a ratio.
const PERIODS: &str = "game match season year annum quarter month week day";

/// A price is most often the cost, and beside a weight the value.
const PRICES: &str = "price preis prix precio prezzo preco prijs cena pris цена";

/// A player's is the cost, and a job's the value.
const WAGES: &str = "salary salaries wage wages";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Id,
    Weight,
    Value,
    Pinned,
}

/// The wide one is tried only on a file that the usual one cannot read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Vocabulary {
    Usual,
    Wide,
}

/// How well a header fits a role. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub vocabulary: Vocabulary,
    /// Whether the header has words that could change the meaning of the known one.
    pub is_weak: bool,
    tier: usize,
    has_other_words: bool,
}

impl Rank {
    /// Whether its word is of the first two tiers, which say the role outright: "Kosten" or "Gewicht".
    pub const fn is_literal(self) -> bool {
        self.tier < 2
    }
}

impl Role {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::Weight => "weight",
            Self::Value => "value",
            Self::Pinned => "pinned",
        }
    }

    /// Whole headers, the best tier first.
    pub const fn usual(self) -> &'static [&'static [&'static str]] {
        match self {
            Self::Id => &[
                &["id"],
                &["item id", "project id", "sku"],
                &["name"],
                &["item", "project", "item name", "project name", "title"],
            ],
            Self::Weight => &[&["weight", "cost", "size", "weights", "costs"]],
            Self::Value => &[&["value", "profit", "votes", "values", "profits"]],
            Self::Pinned => &[&["pinned"]],
        }
    }

    /// Single words without their accents, the best tier first. "Priority" and "rank" are no
    /// values, since 1 may be the best or the worst.
    const fn wide(self) -> &'static [&'static str] {
        match self {
            Self::Id => &[
                "project item projekt projet proyecto progetto projeto проект proposal initiative \
                 massnahme maßnahme vorhaben bezeichnung intitule libelle product produkt produit \
                 producto article artikel articulo articolo gegenstand objet objeto oggetto \
                 feature task job activity scheme programme program zadanie zadania projektu",
                "name title nom nombre nome naam namn navn nimi nazwa nazev название наименование \
                 titel titre titulo titolo tytuł projektname projectnaam",
            ],
            Self::Weight => &[
                "cost costs kosten cout couts coste costes costo costos costi custo custos koszt \
                 koszty kostnad kustannus naklady koltseg стоимость затраты",
                "weight weights size gewicht poids peso waga vikt vaha вес große groesse taille \
                 tokens bytes",
                "budget budzet presupuesto orcamento begroting rozpocet бюджет investment \
                 investition investissement inversion capex expense expenses outlay spend",
                "amount betrag montant importe importo bedrag kwota requested funding effort \
                 aufwand",
                PRICES,
                WAGES,
            ],
            Self::Value => &[
                "value values profit profits votes vote benefit benefits npv utility wert nutzen \
                 gewinn stimmen valeur benefice voix valor beneficio votos valore voti waarde \
                 baten stemmen wartosc korzysc zysk głosy głosow varde nytta roster hodnota hlasy \
                 ценность польза прибыль голоса",
                "score scores points punkte bewertung puntos puntuacion punteggio punti pontos \
                 pontuacao punten punkty баллы",
                "impact gain revenue return savings worth rating importance ertrag wirkung impacto \
                 impatto utilite utilidad relevance hits",
                PRICES,
            ],
            Self::Pinned => &[],
        }
    }

    fn tier_of(self, word: &str) -> Option<usize> {
        static TIERS: LazyLock<HashMap<(Role, &str), usize>> = LazyLock::new(|| {
            let of_role = |role: Role| {
                let tiers = role.wide().iter().enumerate();
                tiers.flat_map(move |(tier, words)| {
                    words.split(' ').map(move |it| ((role, it), tier))
                })
            };
            let roles = [Role::Id, Role::Weight, Role::Value];
            roles.into_iter().flat_map(of_role).collect()
        });
        // German and Dutch join their words: "Gesamtkosten", "Nutzwert".
        let stem = ["kosten", "budget", "nutzen", "wert", "punkte", "waarde"]
            .into_iter()
            .find(|stem| word.ends_with(stem));
        let tiers: &HashMap<(Role, &str), usize> = &TIERS;
        tiers.get(&(self, stem.unwrap_or(word))).copied()
    }

    /// The value for the weight, and the weight for the value.
    pub const fn other(self) -> Option<Self> {
        match self {
            Self::Weight => Some(Self::Value),
            Self::Value => Some(Self::Weight),
            Self::Id | Self::Pinned => None,
        }
    }

    pub fn rank(self, header: &str, most: Vocabulary) -> Option<Rank> {
        let folded = fold(header);
        let name = without_unit(&folded);
        if let Some(tier) = self.usual().iter().position(|tier| tier.contains(&name)) {
            return Some(Rank {
                vocabulary: Vocabulary::Usual,
                is_weak: false,
                tier,
                has_other_words: false,
            });
        }
        if most == Vocabulary::Usual {
            return None;
        }
        let words = words(without_unit(header.trim_end_matches([':', ' '])));
        let tier = words.iter().filter_map(|word| self.tier_of(word)).min()?;
        if words.iter().any(|word| self.is_spoilt_by(word)) {
            return None;
        }
        let is_known = |word: &String| {
            let is_a_hint = is_among(word, WAGES) || self == Self::Value && is_among(word, PRICES);
            let is_own = self.tier_of(word).is_some() && !is_a_hint;
            is_own || is_among(word, QUALIFIERS) || is_currency(word)
        };
        Some(Rank {
            vocabulary: Vocabulary::Wide,
            is_weak: self != Self::Id && !words.iter().all(is_known),
            tier,
            has_other_words: words.len() > 1,
        })
    }

    /// "Estimated cost" is a cost, but "Cost centre" and "Benefit to cost" are not.
    fn is_spoilt_by(self, word: &str) -> bool {
        if self.tier_of(word).is_some() {
            return false;
        }
        let Some(other) = self.other() else {
            return !is_among(word, "id of the de del du des do");
        };
        other.tier_of(word).is_some() || is_among(word, NO_AMOUNT) || is_among(word, PER)
    }
}

/// Whether a header says that its numbers are no cost or value, as "Rank" and "Cost per vote" do.
/// "Cost per action" is one, if the items are in the column "Action".
pub fn rules_out_amounts(name: &str, items_name: Option<&str>) -> bool {
    let (words, item_words) = (words(name), words(items_name.unwrap_or_default()));
    let is_item = |word: &String| item_words.contains(word) || Role::Id.tier_of(word).is_some();
    let is_per_item =
        |at: usize| is_among(&words[at], PER) && words.get(at + 1).is_some_and(is_item);
    let rules_out = |at: usize| {
        is_among(&words[at], NO_AMOUNT) || is_among(&words[at], PER) && !is_per_item(at)
    };
    let has = |role: Role| words.iter().any(|word| role.tier_of(word).is_some());
    let is_a_ratio = words.len() > 1 && has(Role::Weight) && has(Role::Value);
    words.is_empty() || is_a_ratio || (0..words.len()).any(rules_out)
}

/// Whether a header suggests a rule on the selection.
pub fn suggests_rule(name: &str) -> bool {
    const RULES: &str = "quantity qty copies stock max maximum limit quota mandatory required must \
        excludes exclusive conflict conflicts group uses eviction volume cpu cpus cores gpu gpus \
        memory ram hours fte menge anzahl pflicht quantite obligatoire cantidad obligatorio \
        quantita aantal ilosc";
    has_a_word_of(name, RULES)
}

pub fn suggests_requirements(name: &str) -> bool {
    has_a_word_of(
        name,
        "requires needs depends dependency dependencies prerequisite prerequisites",
    )
}

pub fn suggests_exclusion(name: &str) -> bool {
    const WORDS: &str = "excluded exclude ineligible disqualified rejected withdrawn cancelled canceled \
        veto vetoed banned blocked skip ignore ausgeschlossen exclu excluido escluso uitgesloten";
    has_a_word_of(name, WORDS)
}

pub fn suggests_eligibility(name: &str) -> bool {
    const WORDS: &str = "eligible eligibility feasible allowed include included qualified admissible \
        valid available active zulassig elegible ammissibile";
    has_a_word_of(name, WORDS)
}

fn has_a_word_of(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| is_among(word, list))
}

/// A text without its accents, spaces, punctuation, letter case and width.
pub fn letters_and_digits(text: &str) -> String {
    text.nfkd()
        .flat_map(char::to_lowercase)
        .filter(|it| it.is_alphanumeric() && !is_combining_mark(*it))
        .collect()
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|it| it == word)
}

/// A header's words in lower case, without their accents and without "per year" and its like.
fn words(header: &str) -> Vec<String> {
    let bare: String = header.nfd().filter(|&it| !is_combining_mark(it)).collect();
    let mut words: Vec<String> = Vec::new();
    for word in bare.split(|it: char| !it.is_alphabetic()).flat_map(humps) {
        let is_period = is_among(&word, PERIODS);
        if words
            .pop_if(|last| is_period && is_among(last, PER))
            .is_none()
        {
            words.push(word);
        }
    }
    words
}

/// `AvgPoints` is two words, and `CapEx`, which is known, is one.
fn humps(run: &str) -> Vec<String> {
    let whole = run.to_lowercase();
    let roles = [Role::Id, Role::Weight, Role::Value];
    if roles.iter().any(|role| role.tier_of(&whole).is_some()) {
        return vec![whole];
    }
    let letters = Vec::from_iter(run.chars());
    let humps = letters.chunk_by(|last, next| !(last.is_lowercase() && next.is_uppercase()));
    humps
        .map(|hump| String::from_iter(hump).to_lowercase())
        .collect()
}

/// A header as it is compared: `Project_ID` is `project id`.
pub fn fold(name: &str) -> String {
    caseless(&name.replace(['_', '-', ':'], " "))
}

/// `cost (eur)` and `cost [kg]` are `cost`.
pub fn without_unit(name: &str) -> &str {
    match name.split_once(['(', '[']) {
        Some((bare, unit)) if unit.ends_with([')', ']']) => bare.trim_end(),
        _ => name,
    }
}
