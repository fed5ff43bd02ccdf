#include "tests/ui/jobs.h"

#include <QPushButton>
#include <QString>

#include <filesystem>

#include "ui/base/text.h"
#include "ui/widgets/resources.h"

namespace bsps::test {
namespace {

std::string given(const std::string& name) {
    return ui::bundled_file("examples/tutorial/" + ui::qs(name)).toStdString();
}

std::string of_valparaiso(const std::string& name) {
    return ui::bundled_file("examples/valparaiso/" + ui::qs(name)).toStdString();
}

void choose_study_area(Driver& user, const std::string& polygons) {
    user.on_menu("From a file of polygons…");
    user.on_file_dialog(polygons);
    user.click("Study area");
}

}  // namespace

void Jobs::show(const std::string& step) const {
    user.settle();
    seen(step);
}

void Jobs::open(const std::string& file) const {
    user.on_file_dialog(given(file));
    user.click("Open a file…");
    show("opened");
}

void Jobs::save(const QString& opener, const std::string& file) const {
    user.on_file_dialog(folder + file);
    user.click(opener);
    user.settle();
}

void Jobs::save_raster(const QString& opener, const std::string& file, const QString& cell) const {
    user.on_dialog([this, cell] {
        if (!cell.isEmpty()) user.type(ui::tr("Cell size (%1)").arg("metre"), cell);
        show("cells");
        user.click("Predict");
    });
    save(opener, file);
}

void Jobs::save_figure(const std::string& file, const QString& width) const {
    user.on_menu("Save or copy as a figure…");
    user.on_dialog([this, width] {
        user.click(width);
        show("figure");
        user.click("Export");
    });
    save("Share the map", file);
}

void Jobs::habitat() const {
    open("plots.csv");
    user.type("Name in prose", "capercaillie");
    user.click("Next: Models");
    user.settle();
    user.on_file_dialog('"' + given("climate_envelope.tif") + "\" \"" + given("expert_opinion.tif") + "\" \"" +
                        given("random_forest.tif") + '"');
    user.on_dialog([this] {
        show("rasters");
        user.click("Attach");
    });
    user.click("From rasters…");
    show("models");
    user.click("Next: Run");
    user.settle();

    user.click("Run");
    show("run");
    user.click("Next: Explore");
    show("explore");
    save_figure("trust.png", "One column, 85 mm");
    user.click("Decide step");
    show("cutoff");
    save_raster("Save as a GeoTIFF…", "habitat.tif");
    save_figure("present.png", "One column, 85 mm");
}

void Jobs::board() const {
    user.click("Explore step");
    user.settle();
    user.on_dialog([this] {
        user.choose("As", "PDF");
        user.click("Two columns, 180 mm");
        user.click("Export");
    });
    save("A figure of all the weights…", "weights.pdf");
    user.click("Decide step");
    user.click("Which model");
    show("drop");
    user.click("Share step");
    user.settle();
    user.on_dialog([this] {
        user.type("Author", "The survey team");
        user.type("expert_opinion", "rangers");
        show("names");
        user.click("Use these");
    });
    user.click("Title and names…");
    show("board");
    save("Slides…", "board.pdf");
    save("Report…", "board_report.pdf");
}

void Jobs::prices() const {
    open("sales.csv");
    user.click("Use the original units");
    user.settle();
    user.type("Name in prose", "house price");
    user.type("Units", "$");
    show("data");
    user.click("Next: Models");
    user.settle();
    user.on_file_dialog(given("valuations.csv"));
    user.on_dialog([this] {
        show("join");
        user.click("Use these");
    });
    user.click("From another table…");
    show("models");
    user.click("Make the best map");
    show("run");
    user.click("Decide step");
    user.click("Areas");
    user.settle();
    user.choose("Areas", "hood");
    show("areas");
    save("Save the table…", "neighbourhoods.xlsx");
    user.click("What drives it");
    show("drivers");
    user.click("Share step");
    user.settle();
    while (user.document().slides().size() > 5) {
        user.choose("Slides", "6   ");
        user.click("Remove");
        user.settle();
    }
    show("share");
    save("Slides…", "council.pdf");
}

void Jobs::council() const {
    constexpr std::size_t house = 1012;
    open("sales.csv");
    user.click("Use the original units");
    user.settle();
    user.type("Name in prose", "house price");
    user.type("Units", "$");
    user.click("Next: Models");
    user.settle();
    user.click("Make the best map");
    show("run");
    user.click("Next: Explore");
    user.settle();
    user.choose("Map to show", "Prediction");
    show("typical");
    save_figure("typical_house.png", "Two columns, 180 mm");
    auto* map = user.find<ui::MapCanvas>("Main map");
    const MapSpace space = MapSpace::of(*user.document().run());
    Driver::drag(map, {map->viewport().to_screen(space.x[house], space.y[house]).toPoint()});
    show("house");
    save("Save as a page…", "house.pdf");
}

void Jobs::soil() const {
    open("soil.gpkg");
    user.type("Units", "mg/kg");
    user.click("Next: Models");
    user.settle();
    user.click("Make the best map");
    show("run");
    user.click("Decide step");
    user.settle();
    user.type("Threshold", "500");
    show("limit");
    save_raster("Save as a GeoTIFF…", "zinc.tif", "20");
    user.click("Areas");
    user.on_file_dialog(given("fields.gpkg"));
    user.click("Choose a file of polygons…");
    show("areas");
    save("Save the table…", "fields.csv");
    user.click("Explore step");
    user.choose("Map to show", "Prediction");
    show("explore");
    save_figure("zinc.png", "Two columns, 180 mm");
}

void Jobs::site() const {
    std::filesystem::copy_file(given("boreholes.csv"), folder + "boreholes.csv");
    user.on_file_dialog(folder + "boreholes.csv");
    user.click("Open a file…");
    show("opened");
    user.type("Units", "mg/kg");
    choose_study_area(user, given("site.geojson"));
    show("data");
    user.click("Next: Models");
    user.settle();
    user.click("Make the best map");
    show("run");
    user.click("Decide step");
    user.settle();
    user.type("Threshold", "200");
    user.click("How much");
    user.settle();
    user.type("Depth (m)", "1.5");
    user.type("Density (t/m³)", "1.7");
    user.click("Work it out");
    show("amounts");
    save("Save the amounts…", "amounts.csv");
    user.click("Equally likely maps");
    user.click("Next map");
    show("realisation");
    user.click("Where next");
    user.type("Further samples", "10");
    show("next");
    save("Save the places…", "holes.gpx");
    user.click("Explore step");
    user.choose("Map to show", "Prediction");
    user.click("Drawing");
    user.click("Contour lines");
    show("explore");
    save_figure("plan.png", "Two columns, 180 mm");
    update_site();
}

void Jobs::update_site() const {
    std::filesystem::copy_file(given("boreholes_later.csv"), folder + "boreholes.csv",
                               std::filesystem::copy_options::overwrite_existing);
    Driver::wait_until([this] { return !user.document().sources().changed_file().isEmpty(); }, 30);
    show("changed");
    user.click("Read it again");
    user.settle();
    user.click("Decide step");
    user.click("What changed");
    show("runs");
    save("Save the difference…", "difference.tif");
    user.click("Share step");
    show("share");
    save("Report…", "site.pdf");
    save("Slides…", "site_slides.pdf");
}

void Jobs::set_up_rain() const {
    user.on_file_dialog(of_valparaiso("rain_by_station.csv"));
    user.click("Open a file…");
    show("opened");
    user.on_file_dialog(of_valparaiso("stations.csv"));
    user.click("Choose the table of stations…");
    user.settle();
    user.choose("Kind", "An amount");
    user.settle();
    user.type("Units", "mm");
    choose_study_area(user, of_valparaiso("region.geojson"));
    show("data");

    user.click("Next: Models");
    user.settle();
    user.on_file_dialog('"' + of_valparaiso("chirps.nc") + "\" \"" + of_valparaiso("persiann.nc") + '"');
    user.on_dialog([this] {
        show("cubes");
        user.click("Attach");
    });
    user.click("From rasters…");
    user.settle();
    user.on_file_dialog(of_valparaiso("elevation.tif"));
    user.on_dialog([this] {
        user.settle();
        user.click("Attach");
    });
    user.click("Add covariate rasters…");
    show("models");
}

void Jobs::rain() const {
    set_up_rain();
    user.click("Next: Run");
    user.settle();
    user.click("Run");
    show("run");
    user.click("Next: Explore");
    show("trust");
    user.choose("First date", "1983-07-06");
    show("day");
    user.choose("One date, or a period", "Total");
    show("total");
    save_figure("july.png", "Two columns, 180 mm");
    user.click("Check step");
    show("check");

    user.click("Decide step");
    user.click("Areas");
    user.on_file_dialog(of_valparaiso("region.geojson"));
    user.click("Choose a file of polygons…");
    user.settle();
    user.choose("Mean over", "All the ground in each");
    show("areas");
    save("Save the table…", "july.csv");

    user.click("Share step");
    show("share");
    user.on_dialog([this] {
        user.choose("Give", "A map for each date");
        show("dates");
        user.click("Predict");
    });
    save("Predict over an area…", "july.nc");
}

}  // namespace bsps::test
