REM $mark
REM The menu. Python decides everything, and asks for one small step at a time.
Option Explicit

Sub XlmortPress(button As String)
    Dim book, status, reply, answer, message As String, icon As Integer
    On Error GoTo Failed
    book = ThisComponent
    status = book.CurrentController.Frame.createStatusIndicator()
    status.start("xlmort: starting", 0)
    icon = 48
    XlmortAsk(1, Array("start", button), reply)
    Do
        answer = Empty
        If IsEmpty(reply) Then
            message = "Python did not answer. Install xlmort again; if that does not help, run xlmort doctor."
            Exit Do
        End If
        Select Case reply(0, 1)
            Case "place"
                XlmortPlace(book, answer)
            Case "copy"
                XlmortCopy(book, reply(0, 2))
            Case "evaluate"
                XlmortEvaluate(reply, answer)
            Case "open"
                XlmortOpen(reply(0, 2))
            Case "working"
                status.setText(reply(0, 2))
                Wait 20
            Case Else
                message = reply(0, 2)
                If reply(0, 1) = "done" Then icon = 64
                Exit Do
        End Select
        XlmortAsk(1, Array(CStr(reply(0, 0)), answer), reply)
    Loop
    GoTo Finished
Failed:
    message = "xlmort could not finish. Your workbook was not changed." & Chr(10) & Error$$
    icon = 48
    Resume Finished
Finished:
    On Error Resume Next
    status.end()
    If message <> "" Then MsgBox(message, icon, "xlmort")
End Sub

Sub XlmortPlace(book, answer)
    Dim sheet, chosen, area, cell, areas As Long
    If Not book.supportsService("com.sun.star.sheet.SpreadsheetDocument") Then Exit Sub
    If Not HasUnoInterfaces(book.CurrentController, "com.sun.star.sheet.XSpreadsheetView") Then Exit Sub
    REM What is still being typed in a cell counts, as if Enter had been pressed.
    CreateUnoService("com.sun.star.frame.DispatchHelper").executeDispatch(book.CurrentController.Frame, ".uno:AcceptFormula", "", 0, Array())
    sheet = book.CurrentController.ActiveSheet
    chosen = book.CurrentSelection
    areas = 1
    If chosen.supportsService("com.sun.star.sheet.SheetCellRanges") Then
        areas = chosen.Count
        chosen = chosen.getByIndex(0)
    End If
    If Not HasUnoInterfaces(chosen, "com.sun.star.sheet.XCellRangeAddressable") Then Exit Sub
    area = chosen.RangeAddress
    cell = sheet.getCellByPosition(area.StartColumn, area.StartRow)
    answer = Array(book.Title, sheet.Name, "/" & Join(book.Sheets.ElementNames, "/"), cell.Formula, cell.String, areas, _
        area.StartRow, area.StartColumn, area.EndRow - area.StartRow + 1, area.EndColumn - area.StartColumn + 1, _
        area.StartRow, area.StartColumn)
End Sub

Sub XlmortOptions(options, pairs)
    Dim made(UBound(pairs) \ 2) As New com.sun.star.beans.PropertyValue, i As Integer
    For i = 0 To UBound(made)
        made(i).Name = pairs(2 * i)
        made(i).Value = pairs(2 * i + 1)
    Next i
    options = made
End Sub

Sub XlmortCopy(book, url)
    Dim options
    XlmortOptions(options, Array("FilterName", "calc8"))
    book.storeToURL(url, options)
End Sub

Sub XlmortOpen(url)
    Dim options
    XlmortOptions(options, Array("AsTemplate", True))
    StarDesktop.loadComponentFromURL(url, "_blank", 0, options)
End Sub

REM The copy is opened with its macros off and its links as they are.
Sub XlmortEvaluate(reply, answer)
    Dim options, copy, sheet, cell, area
    XlmortOptions(options, Array("Hidden", True, "AsTemplate", True, "MacroExecutionMode", 0, "UpdateDocMode", 0))
    copy = StarDesktop.loadComponentFromURL(reply(0, 2), "_blank", 0, options)
    On Error GoTo Finished
    sheet = copy.Sheets.getByIndex(reply(0, 4))
    sheet.unprotect("")
    cell = sheet.getCellByPosition(reply(0, 5), reply(0, 6))
    If Left(cell.Formula, 1) = "{" Then
        area = sheet.createCursorByRange(cell)
        area.collapseToCurrentArray()
        area.setArrayFormula(reply(0, 3))
    Else
        cell.Formula = reply(0, 3)
    End If
    copy.calculate()
    If Not sheet.isProtected() Then answer = cell.String
Finished:
    copy.close(True)
End Sub
