#include "core/io/raster/geotiff.h"

namespace bsps {

gdal::Dataset create_geotiff(const std::string& path, const StagedFile& file, const Grid& grid, const Crs& crs,
                             const std::vector<OutputColumn>& bands, bool compressed) {
    const gdal::Errors errors;
    std::vector<const char*> options{"TILED=YES", "INTERLEAVE=BAND", "BIGTIFF=IF_SAFER", "SPARSE_OK=YES"};
    if (compressed) options.insert(options.end(), {"COMPRESS=DEFLATE", "ZLEVEL=1", "PREDICTOR=3"});
    options.push_back(nullptr);
    gdal::Dataset dataset(GDALCreate(GDALGetDriverByName("GTiff"), path.c_str(), grid.columns, grid.rows, bands.size(),
                                     GDT_Float32, options.data()));
    errors.check(file.failure(), dataset != nullptr);
    std::array affine{grid.west, grid.cell_width, 0.0, grid.north, 0.0, -grid.cell_height};
    GDALSetGeoTransform(dataset.get(), affine.data());
    if (const gdal::Reference reference = gdal::reference_of(crs)) GDALSetSpatialRef(dataset.get(), reference.get());
    if (!bands.front().fixed.empty()) GDALSetMetadataItem(dataset.get(), "FIXED", bands.front().fixed.c_str(), nullptr);
    if (!bands.front().date.empty()) GDALSetMetadataItem(dataset.get(), "DATE", bands.front().date.c_str(), nullptr);
    for (std::size_t b = 0; b < bands.size(); ++b) {
        GDALRasterBandH band = GDALGetRasterBand(dataset.get(), b + 1);
        GDALSetDescription(band, bands[b].name.c_str());
        if (!bands[b].label.empty()) GDALSetMetadataItem(band, "LABEL", bands[b].label.c_str(), nullptr);
        if (!bands[b].units.empty()) GDALSetRasterUnitType(band, bands[b].units.c_str());
        GDALSetRasterNoDataValue(band, raster_nodata);
    }
    return dataset;
}

}  // namespace bsps
