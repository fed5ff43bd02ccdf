#include "ui/pages/data/data_form.h"

#include <tuple>

#include <QFileInfo>
#include <QMenu>
#include <QSizePolicy>
#include <QStringList>
#include <Qt>

#include "core/base/text.h"
#include "core/intake/detect.h"
#include "core/io/date_column.h"
#include "ui/pages/data/background_dialog.h"
#include "ui/pages/data/crs_dialog.h"
#include "ui/pages/data/study_area.h"
#include "ui/widgets/file_dialogs.h"

namespace bsps::ui {
namespace {

constexpr std::string_view separators = ",;\t| ";

/// The readings are named for their file, as rain is for rain_by_station.csv.
void choose_stations(QWidget* parent, Document& document) {
    for (const QString& path : ask_open(parent, tr("The table of stations"), point_filter())) {
        const std::vector<std::string> words =
            words_of(QFileInfo(qs(document.project().table->path)).baseName().toStdString());
        document.reread([path, words](ReadOptions& options) {
            options.stations = path.toStdString();
            options.values_name = words.empty() ? "" : words.front();
        });
    }
}

/// Clears all that belongs to one kind of response.
void forget_details_of_response(Settings& settings) {
    settings.positive = settings.exposure = settings.trials = settings.bounds = settings.error_sd = {};
    settings.log_response = false;
}

}  // namespace

void show_preview_problem(Banner* banner, Document& document) {
    const Preview& preview = document.preview();
    const QString text = for_window(preview.problem);
    if (!preview.stray_word.empty()) {
        banner->show_problem(
            text, tr("Count “%1” as missing").arg(qs(truncated(preview.stray_word, 16))),
            [&document, word = preview.stray_word] {
                document.reread([word](ReadOptions& options) { options.missing_words.push_back(word); });
            });
    } else {
        banner->show_problem(text, preview.problem_row ? tr("Select the row") : QString(),
                             [&document, row = preview.problem_row.value_or(0)] { document.select({row}); });
    }
}

DataForm::DataForm(Document& document, const std::function<void()>& draw_area) : Card(330), document_(document) {
    add_response_fields();
    add_place_fields(draw_area);
    add_file_fields();
    column()->addStretch();
}

QComboBox* DataForm::column_choice(QFormLayout* layout, const QString& name, std::string Settings::*field) {
    QComboBox* box =
        add_row(layout, name, choice({}, [this, name, field](int index) {
                    const Preview& preview = document_.preview();
                    document_.edit_settings(tr("change %1").arg(name), [&](Settings& settings) {
                        if (field == &Settings::response) {
                            settings.family.reset();
                            forget_details_of_response(settings);
                        }
                        if (settings.x.empty() && settings.y.empty() && preview.data)
                            std::tie(settings.x, settings.y) = std::tie(preview.recipe.x, preview.recipe.y);
                        settings.*field = index == 0 ? "" : document_.project().table->columns.at(index - 1).name;
                    });
                }));
    columns_.emplace_back(box, field);
    return box;
}

void DataForm::add_response_fields() {
    column()->addWidget(section(tr("What to predict")));
    column()->addLayout(response_);
    column_choice(response_, tr("Response"), &Settings::response);
    family_ = add_row(response_, tr("Kind"), choice_of<Family>([this](Family family) {
                          document_.edit_settings(tr("change the kind of response"), [&](Settings& settings) {
                              settings.family = family;
                              forget_details_of_response(settings);
                          });
                      }));
    positive_ = add_row(response_, tr("Counts as 1"), choice({}, [this](int index) {
                            document_.edit_settings(tr("change the value that counts as 1"), [&](Settings& settings) {
                                settings.positive = index == 0 ? "" : positive_->itemText(index).toStdString();
                            });
                        }));
    exposure_ = column_choice(response_, tr("Exposure"), &Settings::exposure);
    trials_ = column_choice(response_, tr("Trials"), &Settings::trials);
    background_ = add_row(response_, tr("Background"), button({}, [this] {
                              if (const auto change = ask_background(this, document_.preview()))
                                  document_.draw_background(change);
                          }));
    log_ = check_box(tr("Model its logarithm"), [this](bool on) {
        document_.edit_settings(tr("change the transform"), [&](Settings& settings) { settings.log_response = on; });
    });
    response_->addRow({}, log_);
    bounds_ = add_row(
        response_, tr("Bounds"), text_field(tr("None, or such as 0,100"), [this](const std::string& text) {
            document_.edit_settings(tr("change the bounds"), [&](Settings& settings) { settings.bounds = text; });
        }));
    words_.emplace_back(bounds_, &Settings::bounds);
    error_sd_ = column_choice(response_, tr("Error sd"), &Settings::error_sd);
    set_tip(error_sd_, tr("A column with the sd of each observation's own measurement error."));
    for (const auto& [name, example, member] :
         {std::tuple{tr("Name in prose"), tr("Such as house price"), &Settings::label},
          {tr("Units"), tr("Such as mg/kg or $"), &Settings::units}}) {
        const auto take = [this, field = member](const std::string& text) {
            document_.edit_settings(tr("reword the response"), [&](Settings& settings) { settings.*field = text; });
        };
        words_.emplace_back(add_row(response_, name, text_field(example, take)), member);
    }
    column()->addWidget(hint_);
    column()->addWidget(response_problem_);
}

void DataForm::add_place_fields(const std::function<void()>& draw_area) {
    QFormLayout* places = form();
    column()->addWidget(section(tr("Where the rows lie")));
    column()->addWidget(place_problem_);
    column()->addLayout(places);
    column_choice(places, tr("X or longitude"), &Settings::x);
    column_choice(places, tr("Y or latitude"), &Settings::y);
    places->addRow({}, button(
                           tr("Swap x and y"),
                           [this] {
                               document_.edit_settings(tr("swap x and y"),
                                                       [](Settings& settings) { std::swap(settings.x, settings.y); });
                           },
                           Look::link));
    crs_ = add_row(places, tr("CRS"), button({}, [this] {
                       if (const std::optional<std::string> code = choose_crs(this))
                           document_.edit_settings(tr("change the CRS"),
                                                   [&](Settings& settings) { settings.crs = *code; });
                   }));
    crs_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    area_ = add_row(places, tr("Study area"), new QPushButton);
    area_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    set_tip(area_, tr("The ground that the map is for. Tests, maps, rasters and means all use it."));
    auto* areas = new QMenu(area_);
    areas->addAction(tr("The ground near the data"), this, [this] { set_study_area(document_, {}); });
    areas->addAction(tr("From a file of polygons…"), this, [this] {
        for (const QString& path : ask_open(this, tr("The study area"), shape_filter()))
            set_study_area(document_, path.toStdString());
    });
    areas->addAction(tr("Draw it on the map"), this, draw_area);
    area_->setMenu(areas);
    time_ = add_row(places, tr("Date"), choice({}, [this](int index) {
                        document_.edit_settings(tr("change %1").arg(tr("Date")), [&](Settings& settings) {
                            settings.time = index == 0 ? "" : time_->itemText(index).toStdString();
                            if (index > 0) return;
                            settings.holdout_dates = 0;
                            settings.date_covariates.clear();
                        });
                    }));
    add_station_fields(places);
    column_choice(places, tr("Row ID"), &Settings::id);
}

void DataForm::add_station_fields(QFormLayout* places) {
    stations_ = add_row(places, tr("Stations"), new QPushButton);
    stations_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    set_tip(stations_, tr("For a file that has a column for each station: the table that says where they lie."));
    auto* sources = new QMenu(stations_);
    sources->addAction(tr("Each row has its own place"), this, [this] {
        document_.reread([](ReadOptions& options) { options.stations = options.values_name = {}; });
    });
    sources->addAction(tr("From a table of stations…"), this, [this] { choose_stations(this, document_); });
    stations_->setMenu(sources);
}

void DataForm::show_dates(const Settings& settings) {
    const Table& table = *document_.project().table;
    QStringList times{tr("(none)"), qs(settings.time), qs(find_time(table))};
    times += qs(table.names());
    times.removeAll(QString());
    times.removeDuplicates();
    fill(time_, times, qs(settings.time));
    const QString stations = QFileInfo(qs(table.options.stations)).fileName();
    stations_->setText(stations.isEmpty() ? tr("In the rows")
                                          : stations_->fontMetrics().elidedText(stations, Qt::ElideMiddle, 140));
}

void DataForm::add_file_fields() {
    column()->addWidget(section(tr("How the file is read")));
    column()->addLayout(file_);
    layer_ = add_row(file_, tr("Layer"), choice({}, [this](int index) {
                         document_.reread([name = layer_->itemText(index).toStdString()](ReadOptions& options) {
                             options = {.layer = name};
                         });
                     }));
    encoding_ = add_row(file_, tr("Encoding"), choice({}, [this](int index) {
                            document_.reread([name = encoding_->itemText(index).toStdString()](ReadOptions& options) {
                                options.encoding = name;
                            });
                        }));
    separator_ =
        add_row(file_, tr("Separator"),
                choice({tr("Comma"), tr("Semicolon"), tr("Tab"), tr("Bar"), tr("Space")}, [this](int index) {
                    document_.reread([=](ReadOptions& options) { options.separator = separators.substr(index, 1); });
                }));
    decimal_ = add_row(
        file_, tr("Decimal mark"),
        new Choice<DecimalMark>(
            {{DecimalMark::automatic, tr("Not settled")},
             {DecimalMark::point, tr("Point")},
             {DecimalMark::comma, tr("Comma")}},
            [this](DecimalMark mark) { document_.reread([=](ReadOptions& options) { options.decimal = mark; }); }));
    header_ = add_row(file_, tr("Header on line"), spin_box(0, 9999, [this](int line) {
                          document_.reread([=](ReadOptions& options) { options.header_line = line; });
                      }));
    header_->setSpecialValueText(tr("No header"));
    header_rows_ = add_row(file_, tr("Header lines"), spin_box(1, 20, [this](int rows) {
                               document_.reread([=](ReadOptions& options) { options.header_rows = rows; });
                           }));
    quoting_ = add_row(
        file_, tr("Quotes"),
        new Choice<Quoting>(
            {{Quoting::automatic, tr("Detect")},
             {Quoting::yes, tr("Enclose cells")},
             {Quoting::no, tr("Are plain text")}},
            [this](Quoting quoting) { document_.reread([=](ReadOptions& options) { options.quoting = quoting; }); }));
    dates_ = add_row(file_, tr("Dates"),
                     new Choice<DateOrder>({{DateOrder::automatic, tr("Detect")},
                                            {DateOrder::day_first, tr("Day first")},
                                            {DateOrder::month_first, tr("Month first")},
                                            {DateOrder::none, tr("Read none")}},
                                           [this](DateOrder order) {
                                               document_.reread([=](ReadOptions& options) { options.dates = order; });
                                           }));
    add_word_list(tr("Also missing"), tr("Such as n.a.; -1"), &ReadOptions::missing_words);
    add_word_list(tr("True values"), tr("Such as -99"), &ReadOptions::true_values);
    add_word_list(tr("Undetected"), tr("Such as trace"), &ReadOptions::undetected_words);
}

void DataForm::add_word_list(const QString& name, const QString& placeholder, WordList list) {
    QLineEdit* field = add_row(file_, name, text_field(placeholder, [this, list](const std::string& text) {
                                   document_.reread([=](ReadOptions& options) {
                                       (options.*list).clear();
                                       for (const std::string& word : split(text, ';')) {
                                           if (!trim(word).empty()) (options.*list).emplace_back(trim(word));
                                       }
                                   });
                               }));
    word_lists_.emplace_back(field, list);
}

void DataForm::show_reading() {
    const Table& table = *document_.project().table;
    const ReadOptions& used = table.options;
    fill(layer_, qs(table.layers), qs(used.layer));
    QStringList encodings{
        qs(used.encoding), "UTF-8", "UTF-16LE", "WINDOWS-1252", "WINDOWS-1250", "WINDOWS-1251", "WINDOWS-1254",
        "ISO-8859-15",     "CP932", "GB18030",  "BIG5",         "MACINTOSH",    "CP850"};
    encodings.removeDuplicates();
    fill(encoding_, encodings, qs(used.encoding));
    separator_->setCurrentIndex(static_cast<int>(separators.find(used.separator)));
    decimal_->show_value(used.decimal);
    show_value(header_, used.header_line.value_or(0));
    file_->setRowVisible(layer_, table.layers.size() > 1);
    file_->setRowVisible(encoding_, !used.encoding.empty());
    file_->setRowVisible(separator_, table.delimited);
    file_->setRowVisible(header_, used.header_line.has_value());
    show_value(header_rows_, used.header_rows.value_or(1));
    file_->setRowVisible(header_rows_, used.header_line.value_or(0) > 0);
    quoting_->show_value(used.quoting);
    file_->setRowVisible(quoting_, table.delimited);
    dates_->show_value(used.dates);
    file_->setRowVisible(
        dates_, used.dates != DateOrder::automatic || std::ranges::any_of(table.columns, &Column::holds_dates));
    for (const auto& [field, list] : word_lists_) show_text(field, qs(join(used.*list, "; ")));
}

void DataForm::show_problem() {
    const Preview::Stage stage = document_.preview().stage;
    place_problem_->hide();
    response_problem_->hide();
    const Table& table = *document_.project().table;
    if (stage == Preview::Stage::places && document_.preview().recipe.x.empty() && table.options.stations.empty() &&
        !find_time(table).empty()) {
        place_problem_->show_problem(
            tr("This file has dates but no coordinates. If each column is a station, say where they lie."),
            tr("Choose the table of stations…"), [this] { choose_stations(this, document_); });
    } else if (stage <= Preview::Stage::response) {
        show_preview_problem(stage == Preview::Stage::places ? place_problem_ : response_problem_, document_);
    }
}

void DataForm::show_hint() {
    const Preview& preview = document_.preview();
    const auto take_logs = [this, response = preview.original.empty() ? preview.recipe.response : preview.original] {
        document_.edit_settings(tr("change the transform"), [&](Settings& settings) {
            settings.response = response;
            settings.log_response = true;
        });
    };
    if (!preview.original.empty()) {
        hint_->show_warning(
            tr("This is the logarithm of %1. Results can be in the original units.").arg(qs(preview.original)),
            tr("Use the original units"), take_logs);
    } else {
        hint_->show_warning(
            preview.skewed
                ? tr("These values are skewed, so their logarithm is easier to model. Results stay in their own units.")
                : QString(),
            tr("Use the logarithm"), take_logs);
    }
}

void DataForm::refresh() {
    const Table& table = *document_.project().table;
    const Preview& preview = document_.preview();
    const bool current = preview.table == document_.project().table && !document_.previewing();
    const Settings settings = current ? preview.recipe.pinned(preview.settings) : document_.settings();
    for (const auto& [box, field] : columns_) {
        fill(box, QStringList{tr("(none)")} + qs(table.names()), {});
        const Column* chosen = (settings.*field).empty() ? nullptr : table.find(settings.*field);
        box->setCurrentIndex(chosen != nullptr ? chosen - table.columns.data() + 1 : 0);
    }
    const Family family = settings.family.value_or(families::gaussian());
    family_->show_value(family);
    const Column* response = table.find(settings.response);
    fill(positive_,
         QStringList{tr("1, yes, true or present")} +
             (family->classes && response != nullptr ? qs(few_values(*response)) : QStringList()),
         qs(settings.positive));
    log_->setChecked(settings.log_response);
    response_->setRowVisible(positive_, family->classes);
    response_->setRowVisible(exposure_, family->exposure);
    response_->setRowVisible(trials_, family->trials);
    response_->setRowVisible(background_, family->background || table.drawn_rows > 0);
    background_->setText(table.drawn_rows > 0
                             ? tr("%1. Change…").arg(qs(counted(table.drawn_rows, "{} point", "{} points")))
                             : tr("Draw points…"));
    response_->setRowVisible(log_, family->loggable);
    response_->setRowVisible(bounds_, family->additive);
    response_->setRowVisible(error_sd_, family->loggable);
    area_->setText(area_->fontMetrics().elidedText(study_area_name(settings), Qt::ElideMiddle, 140));
    QString crs = settings.crs.empty() ? tr("Choose…") : qs(truncated(settings.crs, 20));
    if (preview.data) crs = preview.data->crs.is_plane() ? tr("A plain plane. Change…") : qs(preview.data->crs.name);
    crs_->setText(crs_->fontMetrics().elidedText(crs, Qt::ElideRight, 158));
    set_tip(crs_, crs + (preview.data ? " " + qs(preview.data->crs.code) : QString()));
    for (const auto& [field, member] : words_) show_text(field, qs(document_.settings().*member));
    show_dates(settings);
    show_reading();
    show_hint();
    show_problem();
}

}  // namespace bsps::ui
