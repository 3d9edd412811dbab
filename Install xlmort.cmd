@echo off
rem Double-click this file to add xlmort to Excel and LibreOffice. It needs no administrator.
rem The folder's name may hold & or brackets, so it is used once, in quotes, and never inside a block.
setlocal
set RESULT=1
pushd "%~dp0"
if not exist run.py goto packed

set PYTHON=
set ANY_PYTHON=
call :consider py -3
call :consider python
for /d %%F in ("%LOCALAPPDATA%\Programs\Python\Python3*") do call :consider "%%F\python.exe"
rem With no Python that will do, run.py says what is wrong with the one that there is.
if not defined PYTHON set PYTHON=%ANY_PYTHON%
if not defined PYTHON goto missing

%PYTHON% run.py install
if errorlevel 1 goto failed
echo.
echo Checking the set-up. This may take a minute.
%PYTHON% run.py doctor
if errorlevel 1 goto unwell
echo.
echo xlmort is installed. Leave this folder where it is: the add-in runs from here.
set RESULT=0
goto end

:consider
if defined PYTHON goto :eof
%* -c "import sys; sys.exit(77 * (sys.version_info >= (3, 11)))" >nul 2>nul
if not "%errorlevel%"=="77" goto :eof
set ANY_PYTHON=%*
%* run.py --fit-to-install >nul 2>nul
if "%errorlevel%"=="0" set PYTHON=%*
goto :eof

:packed
echo This file needs the rest of the xlmort folder. If you opened it inside a ZIP file,
echo right-click the ZIP file, choose Extract All, and double-click it in the new folder.
goto end

:missing
echo xlmort needs Python 3.11 or later, which is free, and is not on this computer yet.
echo.
echo   1. Go to https://www.python.org/downloads/windows/
echo   2. Download "Windows installer (64-bit)". Do not use the Microsoft Store.
echo   3. Open it, and choose Install Now.
echo   4. Double-click this file again.
goto end

:failed
echo.
echo xlmort was not installed. The lines above say why.
goto end

:unwell
echo.
echo xlmort is installed, but the check found a fault. See the lines that begin with FAIL.

:end
echo.
popd
pause
exit /b %RESULT%
