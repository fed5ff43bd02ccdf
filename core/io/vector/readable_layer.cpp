#include "core/io/vector/readable_layer.h"

#include "core/base/language.h"

namespace bsps {

std::string why_unreadable(GDALDatasetH dataset, OGRLayerH layer, const std::string& shown) {
    if (std::string_view(GDALGetDriverShortName(GDALGetDatasetDriver(dataset))) != "OpenFileGDB") return {};
    const gdal::Errors ignored;
    CPLErrorReset();
    OGR_L_GetFeatureCount(layer, FALSE);
    if (CPLGetLastErrorType() < CE_Failure) return {};
    return say(
        "The layer \"{}\" of {} cannot be read. Unless it is damaged, it has a field type of ArcGIS Pro 3.2 or later "
        "(big integer, date only, time only, timestamp offset or a 64-bit ID) that GDAL {} does not know. Export it "
        "as a GeoPackage.",
        OGR_L_GetName(layer), shown, GDALVersionInfo("RELEASE_NAME"));
}

}  // namespace bsps
