"""The formats that PROV keeps for the long term, in lower case.

From the list of 14 April 2021 in VERSCommon, by Public Record Office Victoria (CC BY 4.0).
"""

_EXTENSIONS = """
    .arc .bwav .bwf .cgm .cpg .css .csv .dbf .dcp .dem .dng .doc .docx .dpx .dtd .dwg .dxf .ecw .eml
    .epub .f4a .f4v .flac .geojson .gml .gpkg .gzip .htm .html .img .jp2 .jpeg .jpg .jsn .json .kml
    .kmz .las .m2v .m4a .m4v .mbox .mbx .mj2 .mjp .mp3 .mp4 .mpeg .mpg .msg .odg .odp .ods .odt .ogg
    .ogv .p21 .pdf .png .ppt .pptx .prj .pst .sbn .sbx .shp .shx .siard .step .stp .svg .tar .tif
    .tiff .tsv .txt .warc .wav .xls .xlsx .xml .xsd .zip
"""
_MEDIA_TYPES = """
    application/jpg application/mbox application/msword application/ogg application/pdf
    application/tif application/tiff application/vnd.google-earth.kml+xml application/vnd.las
    application/vnd.ms-excel application/vnd.ms-outlook application/vnd.ms-powerpoint
    application/vnd.oasis.opendocument.graphics application/vnd.oasis.opendocument.presentation
    application/vnd.oasis.opendocument.spreadsheet application/vnd.oasis.opendocument.text
    application/vnd.openxmlformats-officedocument.presentationml.presentation
    application/vnd.openxmlformats-officedocument.spreadsheetml.sheet
    application/vnd.openxmlformats-officedocument.wordprocessingml.document application/warc
    application/xhtml-dtd application/xml application/zip audio/flac audio/mp3 audio/mp4 audio/mpg
    audio/wav audio/wave image/jp2 image/jpeg image/jpeg2000 image/jpg image/png image/svg+xml
    image/tif image/vnd.dwg image/vnd.dxf message/rfc822 text/css text/csv text/html text/json
    text/plain text/xml video/mj2 video/mp4 vnd.ms-word.document.macroenabled
"""

EXTENSIONS = frozenset(_EXTENSIONS.split())
MEDIA_TYPES = frozenset(_MEDIA_TYPES.split())
