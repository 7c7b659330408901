; The Windows installer, for Inno Setup 6. packaging/bundle.py gives it Version and the output.

[Setup]
AppId=Linkwright
AppName=Linkwright
AppVersion={#Version}
DefaultDirName={autopf}\Linkwright
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
LicenseFile=..\..\LICENSE
UninstallDisplayIcon={app}\linkwright.exe

[InstallDelete]
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\..\dist\linkwright\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Linkwright"; Filename: "{app}\linkwright.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.linkwright"; ValueType: string; ValueData: "Linkwright.Project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Linkwright.Project"; ValueType: string; ValueData: "Linkwright project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Linkwright.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\linkwright.exe,0"
Root: HKA; Subkey: "Software\Classes\Linkwright.Project\shell\open\command"; ValueType: string; ValueData: """{app}\linkwright.exe"" ""%1"""

[Run]
Filename: "{app}\linkwright.exe"; Description: "Open Linkwright"; Flags: postinstall nowait skipifsilent
