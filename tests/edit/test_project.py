import json
import shutil
import zipfile

import numpy as np
import pytest

import retake
from retake.edit.project import LearntVoice, Project, load_project, save_project


@pytest.fixture
def saved(editor, write_clip, clip_text, tmp_path):
    document = editor.retype(retake.open_document(write_clip(subtype="PCM_24"), clip_text), "He was not a young man.")
    project = Project(document, (LearntVoice(5, "base", b"weights"),))
    save_project(project, tmp_path / "a.retake")
    return project, tmp_path / "a.retake"


def test_a_project_comes_back_whole_after_its_folder_moves(saved, tmp_path):
    project, path = saved
    (tmp_path / "moved").mkdir()
    for file in (path, tmp_path / "in.wav"):
        shutil.move(file, tmp_path / "moved")
    again = load_project(tmp_path / "moved" / path.name)
    before, after = project.document, again.document
    assert (after.text, after.words, after.report(), again.voices) == (
        before.text,
        before.words,
        before.report(),
        project.voices,
    )
    np.testing.assert_array_equal(after.read(0, after.length), before.read(0, before.length))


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
