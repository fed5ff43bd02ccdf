# Read at the end of GDAL's own build. Joining its sources builds it in a third of the time, but these clash.
set_target_properties(cpl geotiff PROPERTIES UNITY_BUILD OFF)
set_source_files_properties(
    alg/gdalrasterize.cpp apps/gdaltindex_lib.cpp frmts/gtiff/gt_wkt_srs.cpp frmts/raw/hkvdataset.cpp
    frmts/raw/iscedataset.cpp frmts/raw/mffdataset.cpp ogr/ogr2kmlgeometry.cpp ogr/ogrcircularstring.cpp
    ogr/ogrcurvepolygon.cpp ogr/ogrpolyhedralsurface.cpp ogr/ogrspatialreference.cpp
    ogr/ogr2gmlgeometry.cpp
    TARGET_DIRECTORY alg appslib gdal_GTIFF gdal_raw ogr PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
