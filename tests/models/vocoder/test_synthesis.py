import numpy as np
import pytest
import pyworld
from scipy.fft import idct
from scipy.ndimage import binary_dilation
from scipy.signal import lfilter

from retake.audio.pitch import track_pitch
from retake.audio.spectra import spectra
from retake.models.codecs import world
from retake.models.codecs.cheaptrick import log_envelope_cepstrum, pitch_synchronous_power
from retake.models.e1.vocoder.excitation import with_clean_harmonics
from retake.models.e1.vocoder.filtering import colour, whiten
from retake.models.e1.vocoder.low_band import speakers_share
from retake.models.e1.vocoder.reference import Reference
from retake.models.e1.vocoder.synthesis import pieces_for, synthesise
from retake.models.e1.vocoder.unit_selection import UnitSelector
from retake.models.script import Script, Speech, encode_word


@pytest.fixture(scope="module")
def samples(demo):
    return demo.read(0, demo.length)[:, 0].astype(np.float64)


def levels(samples):
    power = np.abs(spectra(samples, 512)) ** 2
    return 10 * np.log10(np.add.reduceat(power, [4, 16, 32, 64, 128, 220], axis=1)[:, :-1] + 1e-9)


def test_a_steady_envelope_filters_as_its_minimum_phase_filter_does():
    noise, poles = np.random.default_rng(0).standard_normal(20 * world.HOP), [1, -1.2, 0.8]
    power = np.tile(np.abs(np.fft.rfft(poles, world.FFT_SIZE)) ** -2, (20, 1))
    assert np.allclose(colour(noise, power), lfilter([1], poles, noise), atol=1e-3)
    assert np.allclose(whiten(colour(noise, power), power), noise, atol=1e-3)


def test_speech_that_the_reference_holds_is_taken_in_one_piece(whole):
    assert np.array_equal(UnitSelector(whole.speech).choose(whole.speech.crop(300, 420)), np.arange(300, 420))


def test_of_two_like_pieces_the_one_between_the_same_phones_is_taken(whole):
    frames = whole.speech.frames[300:330]
    bad, dab = (Script(encode_word(phones), np.full(3, 10)) for phones in (("B", "AE1", "D"), ("D", "AE1", "B")))
    known = Speech.join([whole.speech.crop(0, 10), Speech(dab, frames), Speech(bad, frames), whole.speech.crop(0, 10)])
    vowel_alone = Speech(Script(bad.phones, np.array([0, 10, 0])), frames[10:20])
    assert np.array_equal(UnitSelector(known).choose(vowel_alone), np.arange(50, 60))


@pytest.mark.parametrize("ratio", [0.85, 1.0, 1.2])
@pytest.mark.parametrize("known", [slice(400, None), slice(400, 430)], ids=["own pulses", "too few to use"])
def test_unheard_frames_get_their_own_pitch_and_spectrum(whole, samples, ratio, known):
    frames = whole.speech.frames[:400].copy()
    frames[:, world.PITCH] += np.log(ratio)
    reference = whole.crop(known.start, known.stop or len(whole.speech.frames))
    speech = Speech(whole.speech.crop(0, 400).script, frames)
    made = synthesise(frames, pieces_for(speech, reference).excitation)
    pitch = track_pitch(made)
    both = (pitch > 0) & world.is_voiced(frames)
    assert both.sum() > 0.75 * world.is_voiced(frames).sum()
    assert np.median(np.abs(np.log(pitch[both]) - frames[both, world.PITCH])) < 0.02
    assert np.median(np.abs(levels(made) - levels(samples[: len(made)]))) < 2.5


def test_the_low_harmonics_stand_clear_and_the_rest_is_kept():
    frames = np.zeros((100, world.WIDTH))
    frames[:, world.PITCH], frames[:50, world.VOICING] = np.log(125), 1
    noise = np.random.default_rng(0).standard_normal(100 * world.HOP)
    made = with_clean_harmonics(noise, frames)
    before, after = (np.mean(np.abs(spectra(x[:7000], 1024)[2:-3]) ** 2, axis=0) for x in (noise, made))
    assert after[8:64:8].min() > 100 * after[12:64:8].max()
    assert after[4:68].mean() == pytest.approx(1, rel=0.1)
    np.testing.assert_allclose(after[200:], before[200:], rtol=0.01)
    np.testing.assert_allclose(made[8500:], noise[8500:], atol=1e-3)


def test_an_offset_and_a_hum_stay_out_of_the_excitation(demo, samples, whole):
    hum = 0.1 + 0.003 * np.sin(2 * np.pi * 25 * np.arange(len(samples)) / 16_000)
    excitation = Reference.hear(samples + hum, demo.words).excitation
    assert np.median(np.abs(excitation)) < 1.2 * np.median(np.abs(whole.excitation))


@pytest.mark.parametrize("hertz", [25, 50, 60])
def test_a_hum_does_not_mislead_the_pitch(samples, hertz):
    clean = samples[:96_000]
    hum = 0.3 * clean.std() * np.sin(2 * np.pi * hertz * np.arange(len(clean)) / 16_000)
    assert np.isclose(track_pitch(clean + hum), track_pitch(clean), rtol=0.1).mean() > 0.97


def test_a_voice_as_low_as_a_hum_keeps_its_pitch():
    sawtooth = np.arange(16_000) * 64 / 16_000 % 1 - 0.5
    assert np.median(track_pitch(sawtooth)) == pytest.approx(64, abs=1)


def rumble_with(added, demo, samples):
    """The low band of new speech, in a quiet room, when `added` is in the recording."""
    reference = Reference.hear(samples + added, demo.words)
    share = speakers_share(reference.low_band, reference.speech.script)
    return share * pieces_for(reference.speech.crop(300, 420), reference).low_band


def test_a_rumble_that_comes_with_the_words_is_carried_into_new_ones(demo, samples, whole):
    script, times = whole.speech.script, np.arange(len(samples))
    speaking = np.interp(times / world.HOP, np.arange(script.frames), np.repeat(~script.pauses, script.durations))
    thumps = 0.1 * np.sin(2 * np.pi * 25 * times / 16_000) * speaking
    wanted = thumps[300 * world.HOP : 420 * world.HOP]
    assert np.std(rumble_with(thumps, demo, samples) - wanted) < 0.2 * np.std(wanted)


def test_a_hum_that_never_stops_is_left_to_the_room(demo, samples):
    hum = 0.1 * np.sin(2 * np.pi * 50 * np.arange(len(samples)) / 16_000)
    assert np.std(rumble_with(hum, demo, samples)) < 0.2 * np.std(hum)


def test_silence_stays_silent(whole):
    silence = Reference.hear(np.zeros(50 * world.HOP), [])
    pieces = pieces_for(silence.speech, Reference.join([whole, silence]))
    assert np.abs(synthesise(silence.speech.frames, pieces.excitation) + pieces.low_band).max() < 1e-4


def test_voicing_and_aperiodicity_are_those_of_a_full_d4c(samples):
    samples = samples[:64_000]
    frames = world.analyse(samples)
    near_pitch = binary_dilation(track_pitch(samples) > 0, iterations=2)
    hertz = np.exp(frames[:, world.PITCH].astype(np.float64)) * near_pitch
    full = pyworld.d4c(samples, hertz, np.arange(len(frames)) / 100, 16_000)
    assert np.mean(world.is_voiced(frames) == (full[:, 0] < 0.5)) > 0.99
    assert np.mean(np.abs(frames[:, world.APERIODICITY] - pyworld.code_aperiodicity(full, 16_000)[:, 0])) < 1.5


def test_envelopes_are_those_of_world_s_own_cheaptrick(samples):
    samples, hertz = samples[:32_000], np.geomspace(55, 600, 200)
    theirs = pyworld.cheaptrick(samples, hertz, np.arange(200) / 100, 16_000, fft_size=world.FFT_SIZE)
    cepstrum = log_envelope_cepstrum(pitch_synchronous_power(samples, np.arange(200), hertz), hertz, 1e-16)
    errors = np.abs(world.cepstra_of(np.exp(idct(cepstrum, 1))) - world.cepstra_of(theirs))
    assert np.median(errors) < 1e-4
    assert errors.max() < 0.05
