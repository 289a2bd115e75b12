"""Everything the product does, for the library, the command line and the network to share."""

from concurrent.futures import ThreadPoolExecutor

from dialogue.acquisition.evidence import Evidence
from dialogue.acquisition.scope import Scope
from dialogue.engine.hearing import Hearing
from dialogue.engine.lazy import Location, Once
from dialogue.engine.models import LazyModels
from dialogue.engine.results import ResultBuilder
from dialogue.engine.text import TextCommands
from dialogue.engine.words import KnownWords
from dialogue.lexicon.entry import Entry, LexiconId
from dialogue.speech.hypotheses import Hypothesis
from dialogue.text.words import clean_word


class Engine:
    """Puts the parts together. Making one loads nothing, and one serves any number of threads."""

    def __init__(
        self,
        *,
        model: Location | None = None,
        vosk_model: Location | None = None,
        db: Location | None = None,
        rescorer: str | None = None,
    ) -> None:
        self.models = LazyModels(model=model, vosk_model=vosk_model, rescorer=rescorer)
        self.words = KnownWords(self.models, db)
        self.results = ResultBuilder(self.models)
        self.hearing = Hearing(self.models, self.words, self.results)
        self.text = TextCommands(self.models, self.words, self.results)
        self._once = Once()

    def learn(self, word: str, phones: str | None, lexicon: LexiconId) -> Entry:
        """Durable on return. Without phones, the word's likeliest pronunciation is stored."""
        if phones is None:
            said = self.text.pronunciations(word, Scope(lexicon), 1)[0].phones
        else:
            said = self.models.language.read_phones(phones)
        entry = Entry(clean_word(word), said)
        self.words.store.add(lexicon, [entry])
        return entry

    def warm_up(self) -> None:
        """Load what hearing needs, so that the first caller does not wait for it."""
        self._once("warm", self._warm_up)

    def close(self) -> None:
        self.words.close()

    def _warm_up(self) -> None:
        self.words.store.ping()
        if not self.models.language.is_english:
            return
        with ThreadPoolExecutor(1) as pool:  # Vosk loads outside the interpreter lock
            recognizer = pool.submit(lambda: self.models.recognizer)
            self.hearing.rank(Evidence(phone_nbests=((Hypothesis("W AO R M", 1),),)), Scope(), 1)
            _ = self.models.rescorer
            recognizer.result()
