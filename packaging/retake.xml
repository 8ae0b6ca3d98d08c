<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-retake-project">
    <comment>Retake project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="retake"/>
    <glob pattern="*.retake"/>
  </mime-type>
</mime-info>
