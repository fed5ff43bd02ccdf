#include "app/cli/option_groups.h"

#include "core/base/text.h"
#include "core/cartography/breaks.h"

namespace bsps::cli {

std::string told(const std::string& help) {
    return std::string(translated(help));
}

void add_common(Options& o, Arguments& a) {
    o.value("--threads", "Threads to use; the result is the same for any number [all cores]", a.threads);
    o.flag("--verbose", "Log each stage and decision to standard error", a.verbose);
    o.add("--language", "en|es|ja", "Of messages, figures and reports [en]", [](const std::string&) {});
    o.add("--progress", "bar|json", "Progress, warnings and errors for a person, or as lines of JSON [bar]",
          [](const std::string& given) {
              if (given != "bar" && given != "json") throw UsageError("--progress takes bar or json.");
          });
}

void add_json(Options& o, Arguments& a) {
    o.flag("--json", "Print JSON instead of text", a.json);
}

void add_overwrite(Options& o, Arguments& a) {
    o.flag("--overwrite", "Replace existing files", a.overwrite);
}

void add_byte_order_mark(Options& o, Arguments& a) {
    o.flag("--bom", "Start a CSV with a byte-order mark, which Excel needs for accents", a.byte_order_mark);
}

void add_project(Options& o, Arguments& a) {
    o.text("project", "PROJECT.gpkg", "A project; its latest run is used", a.input)->required();
}

void add_decisions(Options& o, Arguments& a) {
    o.value("--threshold", "Also give the chance of exceeding this value", a.threshold);
    o.text("--cutoff", "NUMBER|tss", "For two classes: where yes begins; tss is the best cutoff", a.cutoff);
}

void add_when(Options& o, When& when) {
    CLI::Option* dates =
        o.text("--when", "DATE|FROM..TO", "Both ends count; a month or a year stands for all its dates [the last date]",
               when.dates);
    CLI::Option* sum =
        o.on_flag("--sum", "The total over those dates", [&when] { when.summing = Summing::sum; })->needs(dates);
    o.on_flag("--mean", "Or their mean", [&when] { when.summing = Summing::mean; })->needs(dates)->excludes(sum);
}

void add_fixed(Options& o, const std::function<void(const std::string&)>& take) {
    o.add("--at", "COLUMN=VALUE", "Fix a covariate or the date; COLUMN=typical, or typical for all that have no raster",
          take)
        ->trigger_on_parse()
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
}

void add_amounts(Options& o, Amounts& amounts) {
    CLI::Option* total =
        o.on_flag("--total", "Also give the sum over the rows, or the mean over the cells times their area",
                  [&amounts] { amounts.total = true; });
    o.value("--factor", "Multiplies the total", amounts.factor)->needs(total);
    o.text("--total-units", "TEXT", "Of the total, after that factor", amounts.units)->needs(total);
    CLI::Option* depth =
        o.value("--depth", "In metres, for the tonnes of ground above the limit and in the total", amounts.depth);
    CLI::Option* density =
        o.value("--density", "Of that ground, in tonnes a cubic metre", amounts.density)->needs(depth);
    depth->needs(density);
}

CLI::Option* add_areas(Options& o, Arguments& a, bool for_whole) {
    CLI::Option* by = o.text("--by", "COLUMN|POLYGONS", "The areas to average over", a.areas.by);
    o.text("--name", "COLUMN", "The polygons' names [detected]", a.areas.name)->needs(by);
    CLI::Option* over = o.value(
        "--over", "Average the rows, or the cells of the prediction raster [rows; cells for the study area]", a.over);
    CLI::Option* cell = o.value("--cell", "The size of those cells [the rasters', or to suit each area]", a.areas.cell);
    if (for_whole) {
        o.on_flag("--whole", "The whole study area, even if the project has areas of its own", [&a] {
             a.areas.whole = true;
         })->excludes(by);
    } else {
        over->needs(by);
        cell->needs(by);
    }
    add_amounts(o, a.amounts);
    add_fixed(o, [&a](const std::string& given) { a.areas.fixed.push_back(given); });
    return by;
}

CLI::Option* add_extent(Options& o, const char* help, std::optional<Extent>& extent) {
    return o.add("--extent", "W,S,E,N", help, [&extent](const std::string& given) {
        std::vector<double> edges;
        for (const std::string& part : split(given, ',')) edges.push_back(value_of<double>({"extent", part}));
        if (edges.size() != 4) throw UsageError("--extent takes four numbers: west,south,east,north.");
        extent = {edges[0], edges[1], edges[2], edges[3]};
    });
}

CLI::Option* add_breaks(Options& o, MapView& view) {
    return o.add("--breaks", "A,B,...|METHOD", "The classes: numbers, round, quantile, log, natural or smooth [auto]",
                 [&view](const std::string& given) { view.breaks = parse_breaks(given); });
}

CLI::Option* add_clip(Options& o, Clip& clip) {
    return o.value("--clip", "The side of the coast to keep [the one that all samples lie on]", clip);
}

void add_view(Options& o, MapView& view) {
    const auto add_switch = [&o](const char* flag, const char* help, bool& on) {
        o.add(flag, "yes|no", help, [flag, &on](const std::string& given) {
            if (given != "yes" && given != "no") throw UsageError(say("{} takes yes or no.", flag));
            on = given == "yes";
        });
    };
    add_switch("--surface", "Draw a surface where there can be one, and not the points [yes]", view.as_surface);
    add_switch("--fade", "Hatch where the map is unsure [yes]", view.fade);
    add_switch("--hide-far", "Leave out places far from the data [yes]", view.hide_far);
    o.text("--ramp", "NAME", "Such as Viridis or Magma [the layer's own]", view.ramp);
    o.value("--from", "The ramp's lowest value", view.low);
    o.value("--to", "The ramp's highest value", view.high);
    add_breaks(o, view);
    o.add("--classes", "N", "Their number; of equal width without --breaks, and 0 for a smooth ramp",
          [&view](const std::string& given) {
              view.classes = value_of<std::size_t>({"classes", given});
              if (view.classes < 2 && view.breaks == Breaks()) view.breaks = {Classing::smooth};
          });
    add_switch("--contours", "Draw labelled contour lines [no]", view.contours);
    o.value("--samples", "How the samples show on a surface [dots on a prediction, if they are few]", view.samples);
    add_clip(o, view.clip);
    add_switch("--locator", "Show where the map lies in a wider region [yes]", view.locator);
    add_extent(o, "The map's edges, in its own projection [all the data]", view.extent);
}

std::vector<CLI::Option*> add_layout(Options& o, Arguments& a) {
    CLI::Option* cell = o.value("--cell", "Cell size, in the units of the CRS", a.layout.cell);
    CLI::Option* extent = add_extent(o, "The raster's edges", a.layout.extent);
    CLI::Option* like = o.text("--like", "RASTER", "Take the grid and CRS of this raster", a.layout.like)

                            ->excludes(cell)
                            ->excludes(extent);
    CLI::Option* boundary =
        o.text("--boundary", "POLYGONS", "Fill these polygons, and nothing outside them", a.layout.boundary);
    o.text("--boundary-layer", "NAME", "The layer of those polygons [all]", a.layout.boundary_layer)
        ->needs("--boundary");
    return {cell, extent, like, boundary, add_clip(o, a.layout.clip)};
}

void add_analysis(Options& o, Option::Command command, Arguments& a) {
    if (command != Option::study)
        o.text("data", "DATA", "CSV, xlsx, shapefile, zip, GeoPackage or GeoJSON", a.input)->required();
    o.add_all(command, a.options);
    add_common(o, a);
    add_json(o, a);
}

}  // namespace bsps::cli
