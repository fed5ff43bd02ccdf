; Installs for one user, with no need of an administrator. scripts/windows defines VERSION, FILES, ICON and OUT.
Unicode true
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
Name "BSPS Studio"
OutFile "${OUT}"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\BSPS Studio"
InstallDir "$LOCALAPPDATA\Programs\BSPS Studio"
InstallDirRegKey HKCU "${KEY}" InstallLocation

!include MUI2.nsh
!include WinVer.nsh
!define MUI_ICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\bin\bsps-studio.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Spanish
!insertmacro MUI_LANGUAGE Japanese

Function .onInit
    ${IfNot} ${AtLeastBuild} 18362
        MessageBox MB_ICONSTOP "BSPS Studio needs Windows 10, version 1903, or later." /SD IDOK
        Abort
    ${EndIf}
FunctionEnd

Section
    SetOutPath "$INSTDIR"
    File /r "${FILES}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\BSPS Studio.lnk" "$INSTDIR\bin\bsps-studio.exe"
    ; Projects are GeoPackages, which belong to the user's GIS. This only adds to "Open with".
    WriteRegStr HKCU "Software\Classes\Applications\bsps-studio.exe\shell\open\command" "" '"$INSTDIR\bin\bsps-studio.exe" "%1"'
    WriteRegStr HKCU "Software\Classes\Applications\bsps-studio.exe\SupportedTypes" ".gpkg" ""
    WriteRegStr HKCU "${KEY}" DisplayName "BSPS Studio"
    WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${KEY}" DisplayIcon "$INSTDIR\bin\bsps-studio.exe"
    WriteRegStr HKCU "${KEY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
SectionEnd

Section Uninstall
    ; File by file, since users keep their own beside the examples.
    !include "${FILES}.removal"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\BSPS Studio.lnk"
    DeleteRegKey HKCU "Software\Classes\Applications\bsps-studio.exe"
    DeleteRegKey HKCU "${KEY}"
SectionEnd
