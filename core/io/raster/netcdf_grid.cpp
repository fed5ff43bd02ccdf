#include "core/io/raster/netcdf_grid.h"

#include <gdal_priv.h>
#include <ogr_spatialref.h>

#include <optional>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/numeric.h"
#include "core/base/text.h"
#include "core/io/axis_names.h"

namespace bsps {
namespace {

using Array = std::shared_ptr<GDALMDArray>;

/// A centre may lie this share of a cell from where even steps would put it, as those of a Gaussian grid do.
constexpr double tolerated_shift = 0.1;

std::string text_attribute(const Array& array, const char* name) {
    const auto attribute = array ? array->GetAttribute(name) : nullptr;
    const char* text = attribute ? attribute->ReadAsString() : nullptr;
    return text != nullptr ? text : "";
}

/// Empty if the dimension has no coordinates, or more than any raster may.
std::vector<double> coordinates_of(const GDALDimension& dimension) {
    const Array axis = dimension.GetIndexingVariable();
    if (!axis || axis->GetDimensionCount() != 1 || dimension.GetSize() > limits::rows) return {};
    std::vector<double> values(dimension.GetSize());
    const GUInt64 start = 0;
    const std::size_t count = values.size();
    const bool read =
        axis->Read(&start, &count, nullptr, nullptr, GDALExtendedDataType::Create(GDT_Float64), values.data());
    return read ? values : std::vector<double>();
}

/// By its attributes, or else by its name.
Axis direction_of(const GDALDimension& dimension) {
    if (dimension.GetType() == GDAL_DIM_TYPE_HORIZONTAL_X) return Axis::east;
    if (dimension.GetType() == GDAL_DIM_TYPE_HORIZONTAL_Y) return Axis::north;
    if (dimension.GetName() == "rlon") return Axis::east;
    if (dimension.GetName() == "rlat") return Axis::north;
    const Axis named = axis_of(dimension.GetName());
    if (named == Axis::longitude) return Axis::east;
    return named == Axis::latitude ? Axis::north : named;
}

std::optional<std::size_t> position_of(const Array& array, Axis direction) {
    for (std::size_t k = array->GetDimensionCount(); k-- > 0;) {
        if (direction_of(*array->GetDimensions()[k]) == direction) return k;
    }
    return std::nullopt;
}

void check_steps(const GDALDimension& dimension, const std::string& shown) {
    const std::vector<double> centres = coordinates_of(dimension);
    if (centres.size() < 3) return;
    const double step = (centres.back() - centres.front()) / (centres.size() - 1);
    for (std::size_t k = 0; k < centres.size(); ++k) {
        if (!(std::abs(centres[k] - centres.front() - k * step) <= tolerated_shift * std::abs(step)))
            refuse(
                "In {}, the values of \"{}\" are unevenly spaced. Resample it to a regular grid first, for example "
                "with cdo remapbil.",
                shown, dimension.GetName());
    }
}

/// Whether its coordinates only count the cells, if it has any.
bool is_an_index(const GDALDimension& dimension) {
    const std::vector<double> centres = coordinates_of(dimension);
    if (centres.size() < 2) return centres.empty();
    return among(dimension.GetIndexingVariable()->GetUnit() + "1", "1 11") && std::abs(centres.front()) <= 1 &&
           centres[1] - centres[0] == 1;
}

void check_curvilinear(GDALDatasetH opened, const Array& array, const std::string& shown) {
    if (GDALGetMetadata(opened, "GEOLOCATION") != nullptr && is_an_index(*array->GetDimensions().back()))
        refuse(
            "In {}, \"{}\" lies on a curvilinear grid, with a longitude and a latitude for each cell. Resample it to "
            "a regular grid first, for example with gdalwarp -geoloc.",
            shown, array->GetName());
}

void check_pole(GDALDatasetH placed, const Array& array, const GDALDimension& across, const std::string& shown) {
    const bool is_rotated =
        across.GetName() == "rlon" || text_attribute(across.GetIndexingVariable(), "standard_name") == "grid_longitude";
    if (is_rotated && wkt_of_raster(placed).empty())
        refuse("In {}, \"{}\" lies on a rotated grid, and the file does not give its pole (grid_mapping).", shown,
               array->GetName());
}

/// A view with x across and y down, and with the metadata that GDAL would give a variable in the usual order.
gdal::Dataset transposed(GDALDatasetH opened, const Array& array, std::size_t x, std::size_t y,
                         const std::string& shown) {
    if (array->GetTotalElementsCount() >
        limits::dates * array->GetDimensions()[x]->GetSize() * array->GetDimensions()[y]->GetSize())
        refuse("{} has more than the limit of {}.", shown, counted(limits::dates, "{} band", "{} bands"));
    gdal::Dataset view(GDALDataset::ToHandle(array->AsClassicDataset(x, y)));
    if (!view) refuse("{} is damaged or was cut short. Download or copy it again.", shown);
    CPLStringList of_dataset(CSLDuplicate(GDALGetMetadata(opened, nullptr)));
    CPLStringList of_variable;
    for (char* const* entry = GDALGetMetadata(GDALGetRasterBand(opened, 1), nullptr); *entry != nullptr; ++entry) {
        if (!std::string_view(*entry).starts_with("NETCDF_DIM_")) of_variable.AddString(*entry);
    }
    std::vector<CPLStringList> of_bands(GDALGetRasterCount(view.get()), of_variable);
    std::vector<std::string> others;
    std::size_t bands_a_step = 1;
    for (std::size_t k = array->GetDimensionCount(); k-- > 0;) {
        if (k == x || k == y) continue;
        const GDALDimension& dimension = *array->GetDimensions()[k];
        const std::string& name = others.emplace_back(dimension.GetName());
        if (const Array axis = dimension.GetIndexingVariable()) {
            of_dataset.SetNameValue((name + "#units").c_str(), axis->GetUnit().c_str());
            of_dataset.SetNameValue((name + "#calendar").c_str(), text_attribute(axis, "calendar").c_str());
        }
        const std::vector<double> values = coordinates_of(dimension);
        for (std::size_t band = 0; band < of_bands.size(); ++band) {
            const std::size_t step = band / bands_a_step % dimension.GetSize();
            of_bands[band].SetNameValue(("NETCDF_DIM_" + name).c_str(),
                                        exact_text(values.empty() ? step + 1 : values[step]).c_str());
        }
        bands_a_step *= dimension.GetSize();
    }
    of_dataset.SetNameValue("NETCDF_DIM_EXTRA", join(others, ",").c_str());
    GDALSetMetadata(view.get(), of_dataset.List(), nullptr);
    for (std::size_t band = 0; band < of_bands.size(); ++band)
        GDALSetMetadata(GDALGetRasterBand(view.get(), band + 1), of_bands[band].List(), nullptr);
    return view;
}

}  // namespace

gdal::Dataset placed_by_its_axes(gdal::Dataset opened, const std::string& source, const std::string& variable,
                                 const std::string& shown) {
    const char* own_name = GDALGetMetadataItem(GDALGetRasterBand(opened.get(), 1), "NETCDF_VARNAME", nullptr);
    if (own_name == nullptr || std::string_view(GDALGetDriverShortName(GDALGetDatasetDriver(opened.get()))) != "netCDF")
        return opened;
    const std::array<const char*, 2> only{"netCDF", nullptr};
    const gdal::Dataset whole(GDALOpenEx(source.c_str(), GDAL_OF_MULTIDIM_RASTER, only.data(), nullptr, nullptr));
    const auto root = whole ? GDALDataset::FromHandle(whole.get())->GetRootGroup() : nullptr;
    const Array array = root ? root->ResolveMDArray(variable.starts_with('/') ? variable : own_name, "/") : nullptr;
    if (!array || array->GetDimensionCount() < 2) return opened;
    check_curvilinear(opened.get(), array, shown);

    const std::optional<std::size_t> x = position_of(array, Axis::east);
    const std::optional<std::size_t> y = position_of(array, Axis::north);
    if (!x || !y) return opened;
    check_steps(*array->GetDimensions()[*x], shown);
    check_steps(*array->GetDimensions()[*y], shown);
    std::array<double, 6> affine{};
    if (*x + 1 != array->GetDimensionCount() || *y + 1 != *x) {
        opened = transposed(opened.get(), array, *x, *y, shown);
    } else if (GDALGetGeoTransform(opened.get(), affine.data()) != CE_None) {
        // GDAL places a grid only if its axes have CF's attributes, unless it is told not to look for them.
        opened =
            gdal::open(GDALGetDescription(opened.get()), shown, GDAL_OF_RASTER, {"IGNORE_XY_AXIS_NAME_CHECKS=YES"});
    }
    check_pole(opened.get(), array, *array->GetDimensions()[*x], shown);
    return opened;
}

std::string wkt_of_raster(GDALDatasetH raster) {
    const char* mapping = GDALGetMetadataItem(GDALGetRasterBand(raster, 1), "grid_mapping", nullptr);
    if (GDALGetSpatialRef(raster) != nullptr || mapping == nullptr) return gdal::wkt_of(GDALGetSpatialRef(raster));
    const auto degrees = [&](const char* attribute, double otherwise) {
        const char* text = GDALGetMetadataItem(raster, fmt::format("{}#{}", mapping, attribute).c_str(), nullptr);
        return text != nullptr ? CPLAtof(text) : otherwise;
    };
    const double latitude = degrees("grid_north_pole_latitude", missing);
    const double longitude = degrees("grid_north_pole_longitude", missing);
    if (!std::isfinite(latitude + longitude)) return "";
    OGRSpatialReference rotated;
    rotated.SetWellKnownGeogCS("WGS84");
    const OGRErr status = rotated.SetDerivedGeogCRSWithPoleRotationNetCDFCFConvention(
        "Rotated pole", latitude, longitude, degrees("north_pole_grid_longitude", 0));
    return status == OGRERR_NONE ? gdal::wkt_of(OGRSpatialReference::ToHandle(&rotated)) : "";
}

}  // namespace bsps
