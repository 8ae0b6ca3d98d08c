import re

import pytest

from retake.text.phonetics.respelling import sounded_out
from retake.text.typed import parse

SENTENCES = [
    "I read[RED] it last night. Did you read[REED] it? She has read[RED] it. We read[REED] every letter.",
    "Read[REED] on. It's a good read[REED].",
    "We are live[LYVE] in Leeds, where they live[LIV]. He lives[LIVZ] alone. It changed our lives[LYVZ].",
    "Ask her to lead[LEED] these people past the lead[LED] pipes.",
    "We record[ri-KAWRD] at noon, a new record[REK-erd]. Hit record[ri-KAWRD].",
    "Close[KLOHZ] your eyes. That was close[KLOHSS], a close[KLOHSS] call.",
    "I use[YOOZ] it, but it's no use[YOOSS]. I used[YOOST] to. It is used[YOOZD] to cut.",
    "The wind[WIND] fell, so we wound[WOWND] up early to wind[WYND] down with a wound[WOOND].",
    "Don't tear[TER] it or shed a tear[TIR]. Take a bow[BOW] in a bow[BOH] tie.",
    "I'm content[kuhn-TENT] with the content[KAHN-tent].",
    "Let's resume[ri-ZOOM] with your resume[REZ-uh-may].",
    "Polish[PAH-lish] the Polish[POH-lish] glass.",
    "They estimate[ESS-tuh-mayt] more than our estimate[ESS-tuh-muht].",
    "It projects[pruh-JEKTS] well in both of our projects[PRAH-jekts].",
    "See the[thee] apple, the[thuh] pear.",
]


@pytest.mark.parametrize("marked", SENTENCES)
def test_a_heteronym_follows_its_sentence(marked):
    typed = parse(marked)  # the answers are asides
    for answer in re.finditer(r"\[(.*?)\]", marked):
        word = typed.words_between(answer.start() - 1, answer.start())
        plain = parse(re.sub(r"\[.*?\]", "", marked))
        assert sounded_out(plain.phones(word)[0]) == answer[1], typed.quote(word)
