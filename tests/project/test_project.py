import json
import shutil
import zipfile
from dataclasses import replace

import pytest

import retake
from retake.document.choosing import choose_take
from retake.document.revert import revert
from retake.draft.draft import Draft
from retake.project.archive import LearntVoice, Project, load_project, save_project
from retake.project.autosave import Autosave, describe_autosave, load_autosave


@pytest.fixture
def saved(editor, write_clip, clip_text, tmp_path, typing):
    """With takes, a deletion, a gap, an unsure word, a voice, and typing that has a paste in it."""
    source = retake.open_document(write_clip(subtype="PCM_24"), clip_text)
    source = replace(source, gaps=((0, 900),), source_words=(replace(source.words[0], unsure=True), *source.words[1:]))
    document = choose_take(editor.render(typing(typing(source, "young", "old"), "not ", "")), 1, 2)
    draft = Draft.of(document).pasting(3, 3, Draft.of(source).copy(7, 10))
    project = Project(draft, (LearntVoice(5, "base", b"weights"),))
    save_project(project, tmp_path / "a.retake")
    return project, tmp_path / "a.retake"


@pytest.fixture
def assert_whole(editor, assert_same_audio):
    def check(loaded, project):
        before, after = project.document, loaded.document
        assert (after.text, after.words, after.gaps, loaded.voices) == (
            before.text,
            before.words,
            before.gaps,
            project.voices,
        )
        assert (after.report(), revert(after, 1).text) == (before.report(), revert(before, 1).text)
        assert_same_audio(after, before)
        assert_same_audio(choose_take(after, 1, 0), choose_take(before, 1, 0))
        assert_same_audio(editor.render(loaded.draft), editor.render(project.draft))

    return check


def test_a_project_comes_back_whole_after_it_moves_and_its_recording_is_renamed(saved, tmp_path, assert_whole):
    project, path = saved
    (tmp_path / "moved" / "audio").mkdir(parents=True)
    shutil.move(path, tmp_path / "moved")
    shutil.move(tmp_path / "in.wav", tmp_path / "moved" / "audio" / "renamed.wav")
    assert_whole(load_project(tmp_path / "moved" / path.name), project)


def test_an_autosave_writes_only_what_is_new(saved, tmp_path, assert_whole):
    project, autosave = saved[0], Autosave(tmp_path / "autosave")
    autosave.write(Project(Draft.of(revert(project.document, 0))), None)
    first = {path: path.stat().st_ino for path in autosave.folder.glob("*.npy")}
    autosave.write(project, saved[1])
    assert first.items() < {path: path.stat().st_ino for path in autosave.folder.glob("*.npy")}.items()
    assert_whole(load_autosave(describe_autosave(autosave.folder)), project)
    autosave.write(Project(Draft.of(revert(project.document, 1))), None)
    assert not any(path.exists() for path in first)


def test_a_changed_or_missing_recording_is_named(saved, write_clip):
    source = write_clip(gains=(0.5,))
    with pytest.raises(retake.RetakeError, match=r"in\.wav has changed"):
        load_project(saved[1])
    source.unlink()
    with pytest.raises(retake.RetakeError, match=r"in\.wav is missing"):
        load_project(saved[1])


def test_damaged_and_newer_projects_are_refused(tmp_path):
    (tmp_path / "junk.retake").write_text("junk")
    with zipfile.ZipFile(tmp_path / "newer.retake", "w") as archive:
        archive.writestr("project.json", json.dumps({"version": 99}))
    for name, complaint in (("junk", "damaged"), ("newer", "upgrade")):
        with pytest.raises(retake.RetakeError, match=complaint):
            load_project(tmp_path / f"{name}.retake")


def test_a_version_1_project_still_opens(data, editor):
    project = load_project(data / "formats" / "project-1.retake")
    assert [(edit["old"], edit["new"]) for edit in project.document.report()["edits"]] == [("young", "old")]
    assert retake.Editor(data / "formats" / "model-1").suits(project.voices[0])
    assert not editor.suits(project.voices[0])
    assert len(editor.retype(project.document, project.document.text.replace("He", "She")).patches) == 2
    assert (revert(project.document, 0).text, revert(project.document, 0).edits) == (
        "He was not an ill-disposed young man.",
        (),
    )


def test_a_version_2_project_still_opens(data):
    project = load_project(data / "formats" / "project-2.retake")
    assert [(edit["old"], edit["new"]) for edit in project.document.report()["edits"]] == [
        ("not", ""),
        ("young", "old"),
    ]
    assert ([len(edit.patches) for edit in project.document.edits], project.document.edits[1].chosen) == ([1, 3], 2)
    assert (project.draft.text, project.voices[0].weights) == ("He not was an ill-disposed old man.", b"weights")


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("text", ["He: was [not] an ill-disposed old man.", "He was 🙂 not an illdisposed old man.com"])
def test_a_project_opens_whole_however_its_text_is_read_today(
    data, clip, tmp_path, editor, assert_same_audio, version, text
):
    sample = data / "formats" / f"project-{version}.retake"
    with zipfile.ZipFile(sample) as old, zipfile.ZipFile(tmp_path / "other.retake", "w") as new:
        index = json.loads(old.read("project.json")) | {"typing": None}
        index.get("documents", [index])[0]["text"] = text
        for name in old.namelist():
            new.writestr(name, json.dumps(index) if name == "project.json" else old.read(name))
    document = load_project(tmp_path / "other.retake", clip).document
    assert (document.text, document.words.texts()) == (text, document.typed.spoken)
    assert_same_audio(document, load_project(sample).document)
    assert "young" in revert(document, len(document.edits) - 1).text
