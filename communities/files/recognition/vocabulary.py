"""A multilingual vocabulary that reduces the words of a column header to standard terms, called concepts.

The header `reviewer.displayName`, for example, has the concepts {"rater", "name"}.
"""

import re
import unicodedata
from functools import lru_cache

UNKNOWN = "?"

# Plurals in -s and words written together, such as "reviewdate" and "Bewertungsdatum", need no entry.
_WORDS = {
    "review": "review reviewed feedback testimonial evaluation bewertung rezension avis opinion resena "
    "valoracion recensione valutazione avaliacao beoordeling recensie opinia değerlendirme ulasan omdome "
    "anmeldelse отзыв レビュー 评价 리뷰 отзыва отзывы 口コミ 후기",
    "rating": "rating rated rate star grade stern sterne note nota etoile estrella estrela stelle sterren "
    "calificacion classificacao voto cijfer ocena betyg eval satisfaction csat zufriedenheit puan gwiazdki "
    "оценка рейтинг 評価 评分 星级 평점 별점 звезд звезды 星 評分",
    "score": "score punkte puntuacion punteggio pontuacao",
    "overall": "overall gesamt global globale general",
    "recommend": "recommend recommended recommendation thumb voted sentiment",
    "vote": "vote",
    "value": "value",
    "type": "type",
    "time": "time date datetime timestamp day when at on datum zeit uhrzeit am le heure fecha hora data "
    "tarih tanggal dato дата 日 日付 日時 时间 日期 날짜 작성일",
    "created": "created create creation submit submitted submission written left given received ctime "
    "erstellt criacao creacion",
    "published": "published publish publication post posted 投稿",
    "added": "added add",
    "updated": "updated mtime update modified modification edited last",
    "rater": "rater reviewer author buyer customer guest consumer client shopper purchaser traveler "
    "traveller commenter commenting from by kunde kunden kaufer gast verfasser bewerter autor auteur "
    "acheteur cliente comprador autore acquirente klant student patient passenger rider diner tenant "
    "visitor respondent requester submitter writer poster автор 投稿者 покупатель 投稿者名 작성자",
    "user": "user member profile person nutzer benutzer utilisateur usuario utente gebruiker 用户",
    "ratee": "ratee reviewee seller vendor merchant recipient to verkaufer vendeur vendedor venditore "
    "verkoper instructor tutor driver продавец",
    "business": "business shop store company firm employer host hotel restaurant place provider freelancer "
    "supplier",
    "product": "product item listing asin sku app game movie book offering produkt artikel produit producto",
    "id": "id uuid guid oid identifier",
    "email": "email mail",
    "username": "username nickname nick login alias screenname pseudo pseudonym benutzername",
    "handle": "handle",
    "name": "name nom nombre nome naam prenom vorname fullname imie имя 名前 氏名 이름",
    "comment": "comment remark kommentar commentaire comentario commento opmerking yorum komentarz komentar "
    "комментарий コメント 评论 評論",
    "text": "text body content message snippet description detail inhalt texte contenu texto testo tekst "
    "tresc conteudo mensaje nachricht текст 本文 内容 내용",
    "title": "title headline summary titel titre titulo",
    "pros": "pro positive liked positiv",
    "cons": "con negative disliked negativ",
    "amount": "amount price betrag preis montant prix importe precio prezzo",
    "currency": "currency wahrung devise moneda valuta",
    "order": "order purchase sale transaction deal paid bestell commande pedido",
    "status": "status state curated moderation",
    "approved": "approved approval validate validated visible",
    "hidden": "hidden rejected unpublished pending",
    "deleted": "deleted removed",
    "spam": "spam",
    "trash": "trash trashed",
    "consent": "consent consented einwilligung consentement",
    # A header with one of these words is about something else, such as a reply, a tally or a visit.
    "other": "reply replies replied response responded answer owner antwort reponse helpful helpfulness "
    "useful funny like count number num total average avg mean weighted max best worst scraped crawled "
    "export exported seen fetched stay stayed visit visited travel trip experience experienced check birth "
    "joined since registered delivered shipped url link photo image ip parent",
    # These words add nothing to a header's meaning.
    "": "the of a an is has do your de da del du der di e display full first public original iso unix epoch "
    "utc gmt local ms millis seconds formatted label string str raw numeric int address code steam up out "
    "service marked as and or any other additional my attribution info l",
}
_CONTAINERS = re.compile(r"^(?:(?:data|node|attributes|fields|properties|_source)\.)+", re.IGNORECASE)
_REMARK = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


def without_remarks(label: str) -> str:
    return _REMARK.sub("", label)


def _folded(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


_CONCEPTS = {word: concept for concept, words in _WORDS.items() for word in _folded(words).split()}


@lru_cache(maxsize=4096)
def words(label: str) -> tuple[str, ...]:
    """Split a header into lower-case words, without accents, digits and remarks in brackets."""
    spaced = _CAPITAL.sub(" ", _CONTAINERS.sub("", without_remarks(label[:200]).strip()))
    return tuple(re.findall(r"[^\W\d_]+", _folded(spaced)))


@lru_cache(maxsize=4096)
def concepts(label: str) -> frozenset[str]:
    """Return the standard terms for a column header's words: "Buyer nickname" gives {"rater", "username"}.

    A word that is not in the vocabulary gives UNKNOWN.
    """
    if len(label) > 200:
        return frozenset({"other"})
    return frozenset(concept for word in words(label) for concept in _split(word) or [UNKNOWN]) - {""}


@lru_cache(maxsize=4096)
def _split(word: str) -> tuple[str, ...]:
    """Return the standard terms for one word of a header: "reviewdate" gives ("review", "time").

    The result is empty if any part of the word is not in the vocabulary.
    """
    if word in _CONCEPTS:
        return (_CONCEPTS[word],)
    for end in range(min(len(word) - 1, 15), 1, -1):
        head, rest = word[:end], word[end:]
        # Two letters begin too many words by chance.
        if head in _CONCEPTS and (end > 2 or not head.isascii()):
            if rest == "s":
                return (_CONCEPTS[head],)
            if len(rest) > 1 and (tail := _split(rest) or _split(rest.removeprefix("s"))):
                return (_CONCEPTS[head], *tail)
    return ()
