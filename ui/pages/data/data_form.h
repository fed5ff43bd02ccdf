#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QPushButton>
#include <QSpinBox>
#include <QString>

#include "ui/document/document.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// Every guess about the file, its places and its response, each shown and changeable.
class DataForm : public Card {
public:
    /// `draw_area` is called when the user wants to draw the study area on the map.
    DataForm(Document& document, const std::function<void()>& draw_area);
    void refresh();

private:
    using WordList = std::vector<std::string> ReadOptions::*;

    void add_file_fields();
    void add_word_list(const QString& name, const QString& placeholder, WordList list);
    void add_place_fields(const std::function<void()>& draw_area);
    void add_station_fields(QFormLayout* places);
    void add_response_fields();
    void show_dates(const Settings& settings);
    /// A list of the table's columns after an entry for none.
    QComboBox* column_choice(QFormLayout* layout, const QString& name, std::string Settings::*field);
    void show_reading();
    void show_hint();
    void show_problem();

    Document& document_;
    QFormLayout* file_ = form();
    QFormLayout* response_ = form();
    QComboBox* layer_ = nullptr;
    QComboBox* encoding_ = nullptr;
    QComboBox* separator_ = nullptr;
    Choice<DecimalMark>* decimal_ = nullptr;
    QSpinBox* header_ = nullptr;
    QSpinBox* header_rows_ = nullptr;
    Choice<Quoting>* quoting_ = nullptr;
    Choice<DateOrder>* dates_ = nullptr;
    QPushButton* crs_ = nullptr;
    QPushButton* area_ = nullptr;
    QComboBox* time_ = nullptr;
    QPushButton* stations_ = nullptr;
    Choice<Family>* family_ = nullptr;
    QComboBox* positive_ = nullptr;
    QComboBox* exposure_ = nullptr;
    QComboBox* trials_ = nullptr;
    QComboBox* error_sd_ = nullptr;
    QLineEdit* bounds_ = nullptr;
    QPushButton* background_ = nullptr;
    QCheckBox* log_ = nullptr;
    Banner* place_problem_ = new Banner;
    Banner* response_problem_ = new Banner;
    Banner* hint_ = new Banner;
    std::vector<std::pair<QLineEdit*, std::string Settings::*>> words_;
    std::vector<std::pair<QComboBox*, std::string Settings::*>> columns_;
    std::vector<std::pair<QLineEdit*, WordList>> word_lists_;
};

/// Shows the preview's problem, with a way to mend it or to see its row where there is one.
void show_preview_problem(Banner* banner, Document& document);

}  // namespace bsps::ui
