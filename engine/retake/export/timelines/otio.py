"""OpenTimelineIO, and Final Cut 7 XML through its adapter."""

import math
from typing import Any

import opentimelineio as otio
from opentimelineio.opentime import RationalTime, TimeRange

from retake.audio.files.riff import GENERATED_LABEL, Marker
from retake.export.timelines.cut import Clip, Cut, Lane, Media, as_text, in_frames, marker_at_rate


def _range(start: int, length: int, rate: float) -> TimeRange:
    return TimeRange(RationalTime(start, rate), RationalTime(length, rate))


def _marker(marker: Marker, rate: float) -> otio.schema.Marker:
    colour = otio.schema.MarkerColor.RED if marker.label == GENERATED_LABEL else otio.schema.MarkerColor.GREEN
    return otio.schema.Marker(as_text(marker.label), _range(marker.start, marker.end - marker.start, rate), colour)


def _streams(media: Media) -> dict[str, Any]:
    """For the XML. The adapter would guess from the name's ending, and take a FLAC for a video."""
    sound = {"audio": {"samplecharacteristics": {"samplerate": media.rate}, "channelcount": media.channels}}
    return {"video": _frame(media.size)} | sound if media.size else sound


def _frame(size: tuple[int, int]) -> dict[str, Any]:
    return {"samplecharacteristics": {"width": size[0], "height": size[1]}}


def _gain(decibels: float) -> dict[str, Any]:
    level = {"parameterid": "level", "name": "Level", "value": 10 ** (decibels / 20)}
    kind = dict.fromkeys(("effectid", "effectcategory", "effecttype"), "audiolevels")
    return {"filter": {"effect": {"name": "Audio Levels", **kind, "mediatype": "audio", "parameter": level}}}


def _clip(clip: Clip, lane: Lane, number: int) -> otio.schema.Clip:
    available = _range(0, math.ceil(round(clip.media.seconds * lane.rate, 3)), lane.rate)
    reference = otio.schema.ExternalReference(
        clip.media.path.as_uri(), available, {"fcp_xml": {"media": _streams(clip.media)}}
    )
    reference.name = as_text(clip.media.path.name)
    # The adapter writes clips that are alike as one, in one place, so each says where it is.
    metadata = {"retake": {"lane": number, "start": clip.start}}
    metadata |= {"fcp_xml": _gain(lane.track.gain)} if lane.track.gain else {}
    made = otio.schema.Clip(
        as_text(clip.name), reference, _range(clip.first, clip.end - clip.start, lane.rate), metadata
    )
    slip = clip.first - clip.start
    for start, end, label in lane.generated:
        if start < clip.end and clip.start < end:
            made.markers.append(
                _marker(Marker(max(start, clip.start) + slip, min(end, clip.end) + slip, label), lane.rate)
            )
    return made


def _track(lane: Lane, number: int) -> otio.schema.Track:
    name, kinds = as_text(lane.track.name), otio.schema.TrackKind
    track = otio.schema.Track(name, kind=kinds.Video if lane.is_picture else kinds.Audio)
    track.enabled = lane.heard
    track.metadata["fcp_xml"] = {"name": name, "enabled": str(lane.heard).upper()}
    at = 0
    for clip in lane.clips:
        if at < clip.start:
            track.append(otio.schema.Gap(source_range=_range(0, clip.start - at, lane.rate)))
        track.append(_clip(clip, lane, number))
        at = clip.end
    if at < lane.length:
        track.append(otio.schema.Gap(source_range=_range(0, lane.length - at, lane.rate)))
    return track


def _timeline(cut: Cut, sound_in_frames: bool) -> otio.schema.Timeline:
    frame_rate = float(cut.frame_rate)
    rate = frame_rate if sound_in_frames else cut.rate
    timeline = otio.schema.Timeline(as_text(cut.name), global_start_time=RationalTime(0, frame_rate))
    for number, lane in enumerate(sorted(cut.lanes, key=lambda lane: not lane.is_picture)):
        timeline.tracks.append(
            _track(in_frames(lane, frame_rate) if sound_in_frames or lane.is_picture else lane, number)
        )
    timeline.tracks.markers.extend(_marker(marker_at_rate(marker, cut.rate, rate), rate) for marker in cut.markers)
    if size := next((clip.media.size for lane in cut.lanes if lane.is_picture for clip in lane.clips), None):
        timeline.metadata["fcp_xml"] = {"media": {"video": {"format": _frame(size)}}}
    return timeline


def as_otio(cut: Cut) -> str:
    return otio.core.serialize_json_to_string(_timeline(cut, sound_in_frames=False))


def as_xml(cut: Cut) -> str:
    return otio.adapters.write_to_string(_timeline(cut, sound_in_frames=True), "fcp_xml")
