#include "core/io/raster/raster_band.h"

#include <cpl_string.h>
#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/io/text/encoding.h"

namespace bsps {
namespace {

std::string item(GDALRasterBandH band, const char* key, const char* domain = nullptr) {
    const char* text = GDALGetMetadataItem(band, key, domain);
    return text != nullptr ? text : "";
}

std::string decoded(std::string_view text) {
    return to_utf8(std::string(trim(text)), detect_encoding(text), say("A name in a raster"));
}

/// From an attribute table with a column of words.
std::map<double, std::string> classes_in_table(GDALRasterAttributeTableH table) {
    int codes = -1;
    int names = -1;
    for (int c = table != nullptr ? GDALRATGetColumnCount(table) : 0; c-- > 0;) {
        const GDALRATFieldUsage usage = GDALRATGetUsageOfCol(table, c);
        if (usage == GFU_Min || usage == GFU_Max) return {};
        if (usage == GFU_MinMax || lower(GDALRATGetNameOfCol(table, c)) == "value") codes = c;
        if (GDALRATGetTypeOfCol(table, c) == GFT_String &&
            (names < 0 || GDALRATGetUsageOfCol(table, names) != GFU_Name))
            names = c;
    }
    std::map<double, std::string> classes;
    for (int row = 0; names >= 0 && row < std::min(GDALRATGetRowCount(table), 65536); ++row)
        classes[codes >= 0 ? GDALRATGetValueAsDouble(table, row, codes) : row] =
            decoded(GDALRATGetValueAsString(table, row, names));
    return classes;
}

std::map<double, std::string> classes_of(GDALRasterBandH band) {
    std::map<double, std::string> classes = classes_in_table(GDALGetDefaultRAT(band));
    char* const* names = GDALGetRasterCategoryNames(band);
    for (int code = 0; names != nullptr && names[code] != nullptr; ++code) classes.emplace(code, decoded(names[code]));
    // NetCDF's convention. Measurements use it too, for a few special values.
    const CPLStringList codes(CSLTokenizeString2(item(band, "flag_values").c_str(), "{}, ", 0));
    const CPLStringList meanings(CSLTokenizeString2(item(band, "flag_meanings").c_str(), " ", 0));
    const bool measured = !among(item(band, "units") + "1", "1 11");
    for (int k = 0; !measured && codes.size() == meanings.size() && k < codes.size(); ++k)
        classes.emplace(CPLAtof(codes[k]), decoded(meanings[k]));
    std::erase_if(classes, [](const auto& entry) { return entry.second.empty(); });
    return classes.size() > 1 ? classes : std::map<double, std::string>();
}

/// GDAL knows only one of the values that CF's section 2.5.1 marks as missing. All are in the units that are stored.
void read_missing_values(RasterBand& band) {
    const auto as_stored = [&](double value) {
        const bool is_single = GDALGetRasterDataType(band.handle) == GDT_Float32 && std::abs(value) < 1e30;
        return is_single ? static_cast<float>(value) : value;
    };
    const auto numbers = [&](const char* attribute) {
        const CPLStringList texts(CSLTokenizeString2(item(band.handle, attribute).c_str(), "{}, ", 0));
        std::vector<double> values;
        for (int k = 0; k < texts.size(); ++k) {
            if (CPLGetValueType(texts[k]) != CPL_VALUE_STRING) values.push_back(as_stored(CPLAtof(texts[k])));
        }
        return values;
    };
    // GDAL copies the attributes into other formats, even where it changes the values.
    GDALDriverH driver = GDALGetDatasetDriver(GDALGetBandDataset(band.handle));
    if (driver == nullptr || std::string_view(GDALGetDriverShortName(driver)) == "netCDF") {
        band.nodata = numbers("missing_value");
        // Many packed files give their range in the unpacked units, against the conventions.
        if (band.scale == 1 && band.offset == 0 && item(band.handle, "_Unsigned").empty()) {
            for (const double least : numbers("valid_min")) band.least_valid = least;
            for (const double most : numbers("valid_max")) band.most_valid = most;
            if (const std::vector<double> range = numbers("valid_range"); range.size() == 2 && range[0] < range[1])
                std::tie(band.least_valid, band.most_valid) = std::pair(range[0], range[1]);
        }
    }
    int tagged = 0;
    const double nodata = GDALGetRasterNoDataValue(band.handle, &tagged);
    if (tagged != 0) band.nodata.push_back(as_stored(nodata));
}

std::string name_of_band(GDALRasterBandH band, const RasterPart& part, bool one_of_several, int count) {
    std::string own = decoded(GDALGetDescription(band));
    const bool variable = !item(band, "NETCDF_VARNAME").empty();
    if (!variable && !one_of_several) return own;
    if (count == 1) return part.name;
    return fmt::format("{}_{}", part.name, own.empty() ? std::to_string(GDALGetBandNumber(band)) : own);
}

}  // namespace

std::vector<RasterBand> RasterBand::all_of(const RasterPart& part, bool one_of_several) {
    GDALDatasetH dataset = part.dataset.get();
    int count = GDALGetRasterCount(dataset);
    GDALRasterBandH alpha = GDALGetRasterBand(dataset, count);
    if (count == 1 || GDALGetRasterColorInterpretation(alpha) != GCI_AlphaBand) alpha = nullptr;
    if (alpha != nullptr) --count;
    std::vector<RasterBand> bands;
    for (int number = 1; number <= count; ++number) {
        GDALRasterBandH handle = GDALGetRasterBand(dataset, number);
        RasterBand& band = bands.emplace_back(
            RasterBand{handle, alpha, name_of_band(handle, part, one_of_several, count), classes_of(handle)});
        band.scale = GDALGetRasterScale(handle, nullptr);
        band.offset = GDALGetRasterOffset(handle, nullptr);
        band.signed_bytes = item(handle, "PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE";
        // GDAL's mask knows either a mask band or the nodata value, never both, and no nodata value below 0 in bytes.
        if (GDALGetMaskFlags(handle) != GMF_ALL_VALID && !(band.signed_bytes && GDALGetMaskFlags(handle) == GMF_NODATA))
            band.mask = GDALGetMaskBand(handle);
        read_missing_values(band);
    }
    return bands;
}

std::vector<double> RasterBand::read(const Tile& window, std::size_t columns, std::size_t rows) const {
    const auto fetch = [&](GDALRasterBandH source, auto& cells, GDALDataType type) {
        return GDALRasterIO(source, GF_Read, window.column, window.row, window.columns, window.rows, cells.data(),
                            columns, rows, type, 0, 0) == CE_None;
    };
    std::vector<double> values(columns * rows);
    std::vector<float> valid(mask != nullptr ? values.size() : 0);
    if (!fetch(handle, values, GDT_Float64) || (mask != nullptr && !fetch(mask, valid, GDT_Float32))) return {};
    for (std::size_t i = 0; i < values.size(); ++i) {
        const double value = signed_bytes && values[i] > 127 ? values[i] - 256 : values[i];
        const auto is_it = [&](double code) { return code == value || code == values[i]; };
        const bool sound = (valid.empty() || valid[i] != 0) && std::abs(value) < 1e30 && value >= least_valid &&
                           value <= most_valid && std::ranges::none_of(nodata, is_it);
        values[i] = sound ? value : missing;
    }
    return values;
}

}  // namespace bsps
