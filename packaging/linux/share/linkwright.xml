<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-linkwright">
    <comment>Linkwright project</comment>
    <sub-class-of type="application/json"/>
    <icon name="linkwright"/>
    <glob pattern="*.linkwright"/>
  </mime-type>
</mime-info>
