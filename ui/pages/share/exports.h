#pragma once

#include <QPushButton>

#include "ui/document/document.h"

namespace bsps::ui {

/// Each asks what it needs, then writes a file from the document's shown run, with its limit, cutoff and areas.
class Exports {
public:
    Exports(QWidget* parent, Document& document) : parent_(parent), document_(document), run_(document.run()) {}

    void prediction() const;
    void classes() const;
    void weights() const;
    void points() const;
    void new_points() const;
    void areas() const;
    void amounts() const;
    void realisations() const;
    void next_places() const;
    void report() const;
    void slides() const;
    void draws() const;

    /// A button that does one of them, and says why when it cannot.
    static QPushButton* opener(QWidget* parent, Document& document, const QString& text,
                               void (Exports::*action)() const, bool primary = false);

private:
    QString ask(const QString& title, const QString& suffix, const QString& filters,
                QString* chosen_filter = nullptr) const;
    /// Asks for the file and its format, of which `others` are offered beside CSV.
    void table(const QString& title, const QString& suffix, const QString& others, const FileWriter& write,
               Export command) const;
    Extras extras(const std::string& keep = {}) const;
    void publish(bool as_slides, const QString& path) const;

    QWidget* parent_;
    Document& document_;
    std::shared_ptr<const Run> run_;
};

}  // namespace bsps::ui
