' The ribbon. Python decides everything, and asks for one small step at a time.
Public Sub Press(ByVal button As String)
    Dim reply As Variant, message As String, style As Long
    On Error GoTo failed
    style = vbExclamation
    Application.StatusBar = "xlmort: starting"
    Application.Interactive = False
    startFailure = ""
    reply = NextStep("start", button)
    Do Until reply(1) = "done" Or reply(1) = "failed"
        reply = NextStep(reply(0), AnswerTo(reply(1), reply(2)))
    Loop
    message = reply(2)
    If reply(1) = "done" Then style = vbInformation
finished:
    On Error Resume Next
    Application.Interactive = True
    Application.StatusBar = False
    If button = "help" Then DescribeFunctions
    If message <> "" Then Say message, style
    Exit Sub
failed:
    message = "xlmort could not finish. Your workbook was not changed. If this happens again, run Install xlmort, " & _
        "which checks the set-up." & vbLf & vbLf & Err.Description
    Resume finished
End Sub

Private Function NextStep(ByVal ticket As String, ByVal answer As Variant) As Variant
    NextStep = XLPy().CallUDF("xlmort.hosts.excel.desk", "step", Array(ticket, answer))
End Function

' MsgBox cuts long text short, and knows only the system's code page.
Private Sub Say(ByVal message As String, ByVal style As Long)
    MessageBoxW Application.Hwnd, StrPtr(message), StrPtr("xlmort"), style
End Sub

Private Function AnswerTo(ByVal request As String, ByVal detail As String) As Variant
    Dim used As Object
    Select Case request
        Case "place"
            If TypeName(Application.ActiveSheet) = "Worksheet" Then AnswerTo = WhereTheUserIs()
        Case "cells"
            Set used = Application.ActiveWorkbook.Worksheets(detail).UsedRange
            AnswerTo = used.Worksheet.Range("A1").Resize(used.Row + used.Rows.Count - 1, used.Column + used.Columns.Count - 1).Value
        Case "evaluate"
            AnswerTo = ValueOf(Application.ActiveSheet.Evaluate(detail))
        Case "corner"
            AnswerTo = Array(CornerOf(Application.ActiveCell).Row - 1, CornerOf(Application.ActiveCell).Column - 1)
        Case "open"
            Mend Application.Workbooks.Add(detail)
        Case "working"
            Application.StatusBar = detail
            DoEvents
    End Select
End Function

Private Function WhereTheUserIs() As Variant
    Dim sheet As Object, sheetNames As String, chosen As Object, cell As Object
    For Each sheet In Application.ActiveWorkbook.Worksheets
        sheetNames = sheetNames & "/" & sheet.Name
    Next sheet
    Set chosen = Application.ActiveWindow.RangeSelection
    Set cell = Application.ActiveCell
    WhereTheUserIs = Array(Application.ActiveWorkbook.Name, Application.ActiveSheet.Name, sheetNames, _
        FormulaOf(CornerOf(cell)), cell.Text, chosen.Areas.Count, chosen.Row - 1, chosen.Column - 1, _
        chosen.Rows.Count, chosen.Columns.Count, cell.Row - 1, cell.Column - 1)
End Function

' The cell that holds the formula of a table of results. Excel before 2021 knows nothing of spills or of Formula2.
Private Function CornerOf(ByVal cell As Object) As Object
    Set CornerOf = cell
    On Error Resume Next
    If cell.HasArray Then Set CornerOf = cell.CurrentArray.Cells(1, 1)
    If cell.HasSpill Then Set CornerOf = cell.SpillParent
End Function

Private Function FormulaOf(ByVal cell As Object) As String
    If Not cell.HasFormula Then Exit Function
    On Error Resume Next
    FormulaOf = cell.Formula
    FormulaOf = cell.Formula2
End Function
