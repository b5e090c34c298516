@echo off
setlocal DisableDelayedExpansion
set "ERRORLEVEL="
"%~dp0python\python.exe" -m mediaprep %*
exit /b %ERRORLEVEL%
