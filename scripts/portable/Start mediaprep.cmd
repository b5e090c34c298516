@echo off
setlocal DisableDelayedExpansion
title mediaprep
if not exist "%~dp0python\python.exe" goto packed
"%~dp0python\python.exe" -m mediaprep app %*
if errorlevel 1 goto failed
exit /b 0

:packed
echo mediaprep can't start from inside its ZIP file.
echo Right-click the ZIP file, choose "Extract All", and start it from the new folder.

:failed
pause
exit /b 1
