"""The other names that people give to columns, and to the words in them. Case, accents and spacing do not count."""

from collections.abc import Sequence
from functools import cache

from escompte.study.text import folded

# By Escompte's name. A name that could mean two things, such as `capital` or `durée`, is left out.
_HEADERS = {
    "id": "identifiant, identifier, numéro, n°, référence, n° contrat, n° de contrat, numéro de contrat, "
    "numéro contrat, num contrat, n° police, n° de police, numéro de police, id contrat, policy id, policy number, "
    "asset id, isin, code isin",
    "product": "produit, type de produit, type de contrat, product type",
    "count": "nombre, effectif, nombre de polices, nombre de contrats, nb polices, nb de polices, nb contrats, "
    "nb de contrats, nb, nombre d'assurés, nombre de têtes, policies, number of policies, number of contracts, "
    "policy count",
    "age": "âge assuré, âge de l'assuré, âge atteint, âge actuel, attained age",
    "sex": "sexe, genre, gender, sexe de l'assuré, civilité",
    "seniority": "ancienneté, anc, ancienneté du contrat, duration in force, policy duration",
    "euro": "pm, pm euro, pm euros, pm en euros, pm fonds euro, pm fonds euros, provision mathématique, "
    "provisions mathématiques, provision mathématique euro, encours euro, encours euros, encours en euros, "
    "épargne euro, épargne en euros, fonds euro, fonds euros, fonds en euros, euros, euro savings",
    "units": "uc, pm uc, pm en uc, encours uc, encours en uc, épargne uc, unités de compte, unit-linked",
    "guaranteed_rate": "tmg, taux garanti, taux minimum garanti, taux min garanti, taux technique, technical rate, "
    "minimum guaranteed rate",
    "profit_share": "taux de pb, taux pb, tx pb, clause de pb, participation aux bénéfices, "
    "taux de participation, taux de participation aux bénéfices, profit sharing, profit sharing rate",
    "euro_fee": "frais euro, frais euros, frais de gestion, frais de gestion euro, frais de gestion euros, "
    "frais sur encours, frais sur encours euro, chargement sur encours, chargements sur encours, chargement euro, "
    "management fee",
    "unit_fee": "frais uc, frais de gestion uc, frais sur encours uc, chargement uc, chargement sur encours uc",
    "crediting": "politique de taux, politique de pb",
    "premium": "prime, primes, prime annuelle, cotisation, cotisation annuelle, annual premium",
    "top_up": "versement programmé, versements programmés",
    "premium_years": "années de primes, durée des primes, durée de paiement, durée de cotisation, premium term",
    "premium_load": "frais sur versement, frais sur versements, frais d'entrée, chargement sur prime, "
    "chargement sur primes, chargements sur primes",
    "unit_share": "part uc, part en uc, part d'uc, taux d'uc",
    "term": "terme, durée restante, durée résiduelle, remaining term, échéance, date d'échéance, date de terme, "
    "date du terme, maturity date",
    "death_floor": "garantie plancher, plancher décès, garantie plancher décès, gmdb",
    "maturity_floor": "plancher au terme, garantie au terme, plancher vie, gmab",
    "conversion": "taux de sortie en rente, sortie en rente",
    "annuity": "rente, rente annuelle, montant de rente, montant de la rente, arrérage annuel, arrérages annuels",
    "reversion": "taux de réversion",
    "spouse_age": "âge conjoint, âge du conjoint, âge du réversataire",
    "frequency": "fréquence, périodicité, fractionnement",
    "revaluation": "revalorisation, indexation",
    "sum_assured": "capital assuré, capital décès, capital garanti, capital restant dû, crd, sum insured",
    "loan_rate": "taux du prêt, taux d'emprunt, taux de l'emprunt",
    "ifrs17_group": "groupe ifrs 17, groupe de contrats",
    "retirement": "retraite",
    "class": "classe, classe d'actif, classe d'actifs, type d'actif, nature, asset class, asset type",
    "market_value": "valeur de marché, valeur marché, vm, valeur de réalisation, valeur boursière, juste valeur, "
    "fair value",
    "book_value": "valeur comptable, valeur nette comptable, vnc, vc, net book value",
    "nominal": "valeur nominale, montant nominal, notional, notional amount, face value, par value",
    "coupon": "taux de coupon, taux du coupon, taux coupon, taux facial, taux nominal, coupon rate",
    "maturity": "maturité, maturité résiduelle, échéance, date d'échéance, date de maturité, maturity date, terme, "
    "term, durée résiduelle",
    "rating": "notation, notation de crédit, credit rating, échelon de crédit, échelon de qualité de crédit, cqs",
    "issuer": "émetteur, contrepartie, counterparty",
    "government": "état, souverain, emprunt d'état, sovereign",
    "equity_type": "type d'action, type d'actions, type action",
    "bond_type": "type d'obligation, type obligation",
    "margin_call": "appel de marge, appels de marge",
    "currency": "devise, monnaie, code devise",
    "part_of": "fonds parent, opc parent",
    "rate": "taux, taux zéro coupon, taux zc, zero rate, spot rate, taux spot, taux sans risque, no_va, "
    "taux de rachat, taux rachat, lapse rate, qx, taux de mortalité, taux de décès, mortality rate, death rate",
    "survivors": "lx, survivants, nombre de survivants",
    "generation": "gen, année de naissance, year of birth, birth year, cohort",
    "duration": "durée écoulée, sensibilité, duration modifiée, modified duration",
    "year": "année, an",
    "amount": "montant",
    "scenario": "simulation, trajectoire",
    "deflator": "déflateur",
    "equity": "action, actions, indice action, indice actions",
    "property": "immobilier, indice immobilier",
    "expiry": "expiration",
    "volatility": "volatilité, vol",
}

# Columns that may hold the date from which they count, and the headers that such dates have.
SINCE = {
    "age": "date de naissance, date naissance, naissance, né le, né(e) le, ddn, birth date, date of birth, dob, "
    "année de naissance, year of birth, birth year",
    "spouse_age": "date de naissance du conjoint, date de naissance conjoint, spouse birth date, spouse date of birth",
    "seniority": "date d'effet, date de souscription, date d'adhésion, date de survenance, issue date, start date",
}

_WORDS = {
    "product": {
        "savings": "épargne, assurance vie, capitalisation",
        "annuity": "rente, rente viagère, rente en service, rente immédiate",
        "deferred_annuity": "rente différée",
        "term": "temporaire, temporaire décès, décès",
        "borrower": "emprunteur, assurance emprunteur",
        "disability": "invalidité",
        "incapacity": "incapacité",
        "care": "dépendance",
    },
    "sex": {"M": "homme, masculin, male, man, monsieur, mr", "F": "femme, féminin, female, woman, madame, mme"},
    "class": {
        "bond": "bonds, obligation, obligations, obligation à taux fixe, taux fixe, corporate bond",
        "floater": "obligation à taux variable, taux variable, floating rate note",
        "linker": "obligation indexée, obligations indexées, inflation-linked bond",
        "equity": "equities, action, actions",
        "property": "immobilier, immeuble, real estate",
        "cash": "trésorerie, liquidités, monétaire, espèces",
        "fund": "funds, fonds, opc, opcvm",
    },
    "crediting": {"contractual": "contractuel, contractuelle", "reserve_and_margin": "réserve et marge"},
    "revaluation": {"profit_share": "pb, participation aux bénéfices"},
    "frequency": {
        "1": "annuel, annuelle, yearly, annual",
        "2": "semestriel, semestrielle, half-yearly",
        "4": "trimestriel, trimestrielle, quarterly",
        "12": "mensuel, mensuelle, monthly",
    },
    "equity_type": {
        "1": "type 1",
        "2": "type 2",
        "infrastructure_corporate": "société d'infrastructure, sociétés d'infrastructure",
        "strategic": "stratégique, participation stratégique",
        "strategic_1": "stratégique 1, stratégique type 1",
        "strategic_2": "stratégique 2, stratégique type 2",
        "long_term": "long terme",
        "long_term_1": "long terme 1, long terme type 1",
        "long_term_2": "long terme 2, long terme type 2",
        "duration_based": "fondé sur la durée, fondée sur la durée",
    },
    "bond_type": {
        "ordinary": "ordinaire, classique",
        "covered": "sécurisée, obligation sécurisée, obligation foncière, covered bond",
        "infrastructure_corporate": "société d'infrastructure, sociétés d'infrastructure",
        "senior_sts": "sts senior, titrisation sts senior",
        "senior_securitisation": "titrisation senior",
        "securitisation": "titrisation",
        "other_government": "autre état, état hors eee",
        "defaulted": "en défaut",
    },
}
_YES_OR_NO = {"true": "oui, o, vrai, y, t", "false": "non, n, faux, f"}


@cache
def headers(name: str) -> tuple[tuple[str, ...], ...]:
    """Folded, from the surest: the name itself, its synonyms, then those of a date to count from."""
    return (folded(name),), _each(_HEADERS.get(name, "")), _each(SINCE.get(name, ""))


@cache
def words(name: str) -> dict[str, str]:
    """From a folded word in this column to Escompte's."""
    return {other: word for word, others in _WORDS.get(name, _YES_OR_NO).items() for other in _each(others)}


def meant_by(name: str, known: Sequence[str]) -> str | None:
    """The known column that goes by this name."""
    return next((own for rank in range(3) for own in known if folded(name) in headers(own)[rank]), None)


def _each(names: str) -> tuple[str, ...]:
    return tuple(folded(name) for name in names.split(",") if name)
