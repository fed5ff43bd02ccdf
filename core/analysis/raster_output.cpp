#include "core/analysis/raster_output.h"

#include <filesystem>

#include "core/base/text.h"
#include "core/cartography/legend.h"

namespace bsps {
void check_raster_format(const std::string& path) {
    if (!among(extension_of(path), ".tif .tiff .nc"))
        throw UsageError("Rasters are written as GeoTIFF or NetCDF: end the name in .tif or .nc.");
}

std::vector<float> band_values(const std::vector<OutputColumn>& columns, std::size_t cells) {
    std::vector<float> values;
    values.reserve(columns.size() * cells);
    for (const OutputColumn& column : columns) {
        for (std::size_t cell = 0; cell < cells; ++cell) values.push_back(column.number(cell));
    }
    return values;
}

void write_style(const StagedFile& file, const Run& run, const MapView& view, std::size_t band,
                 std::span<const float> values) {
    if (extension_of(file.path()) == ".nc") return;
    MapView smooth = view;
    smooth.breaks = {Classing::smooth};
    const Legend legend = make_legend(run, smooth, values);
    std::string items;
    constexpr int stops = 10;
    for (int stop = 0; stop <= stops; ++stop) {
        const double value = std::lerp(legend.low, legend.high, static_cast<double>(stop) / stops);
        items += fmt::format(R"(     <item value="{}" color="#{:06x}" alpha="255" label="{}"/>)"
                             "\n",
                             value, legend.colour(value) & 0xFFFFFFU, readable(value));
    }
    file.write(fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<qgis version="3.22" styleCategories="Symbology">
 <pipe>
  <rasterrenderer type="singlebandpseudocolor" band="{0}" opacity="1" alphaBand="-1" classificationMin="{1}" classificationMax="{2}">
   <rastershader>
    <colorrampshader colorRampType="INTERPOLATED" classificationMode="2" clip="0" minimumValue="{1}" maximumValue="{2}">
{3}    </colorrampshader>
   </rastershader>
  </rasterrenderer>
 </pipe>
</qgis>
)",
                           band, legend.low, legend.high, items),
               ".qml");
}

bool is_our_style(const std::string& path) {
    std::string opening(120, '\0');
    std::ifstream(path).read(opening.data(), std::ssize(opening));
    return opening.find(R"(<qgis version="3.22" styleCategories="Symbology">)") != std::string::npos;
}

}  // namespace bsps
