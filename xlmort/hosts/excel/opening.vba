Private Sub Workbook_Open()
    Dim book As Object
    Set Host = Application
    For Each book In Application.Workbooks
        Mend book
    Next book
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    Mend Wb
End Sub

' Excel ties a call to the add-in's full path when the formula is entered. A workbook from another computer has the
' wrong path, and one that xlmort wrote has none. Python is not started for this, and a failure is left unsaid: the
' formulas then show that they are not loaded.
Private Sub Mend(ByVal book As Object)
    Dim wasSaved As Boolean, checks As Object
    On Error Resume Next
    If book.IsAddin Then Exit Sub
    wasSaved = book.Saved
    If IsOurs(book) Then Set checks = Unlocked(book)
    PointLinksHere book
    If IsOurs(book) Then EnterAgain book
    If Not checks Is Nothing Then checks.Protect "", False, True, True, False, True, True, True
    If wasSaved And Not book.Saved Then book.Saved = True
End Sub

' A template's add-in formulas are all on one sheet, which is protected with no password. One that the user gave stays.
Private Function Unlocked(ByVal book As Object) As Object
    On Error GoTo Finished
    If Not book.Worksheets("Cross-check").ProtectContents Then Exit Function
    book.Worksheets("Cross-check").Unprotect ""
    Set Unlocked = book.Worksheets("Cross-check")
Finished:
End Function

Private Sub PointLinksHere(ByVal book As Object)
    Dim links As Variant, link As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If LCase(Right("\" & Replace(link, "/", "\"), 12)) = "\xlmort.xlam" And LCase(link) <> LCase(Me.FullName) Then
            book.ChangeLink link, Me.FullName, xlLinkTypeExcelLinks
        End If
    Next link
End Sub

Private Function IsOurs(ByVal book As Object) As Boolean
    On Error Resume Next
    IsOurs = book.CustomDocumentProperties("xlmort format").Value >= 1
End Function

Private Sub EnterAgain(ByVal book As Object)
    Dim sheet As Object, mode As Long, functionNames As Variant
    functionNames = OurFunctions()
    mode = Application.Calculation
    On Error Resume Next
    Application.Calculation = xlCalculationManual
    For Each sheet In book.Worksheets
        EnterAgainOn sheet, functionNames
    Next sheet
    Application.Calculation = mode
End Sub

Private Sub EnterAgainOn(ByVal sheet As Object, ByRef functionNames As Variant)
    Dim area As Object, formulas As Variant, i As Long, j As Long
    If sheet.ProtectContents Then Exit Sub
    ' SpecialCells fails where there is no formula, which ends the work on this sheet.
    For Each area In sheet.Cells.SpecialCells(xlCellTypeFormulas).Areas
        formulas = area.Formula
        If IsArray(formulas) Then
            For i = 1 To UBound(formulas, 1)
                For j = 1 To UBound(formulas, 2)
                    If CallsOneOf(formulas(i, j), functionNames) Then EnterCell area.Cells(i, j)
                Next j
            Next i
        ElseIf CallsOneOf(formulas, functionNames) Then
            EnterCell area
        End If
    Next area
End Sub

' Formula would turn a formula that spills into one that does not, so it is used only where there is no Formula2.
Private Sub EnterCell(ByVal cell As Object)
    If cell.HasArray Then Exit Sub
    On Error Resume Next
    cell.Formula2 = cell.Formula2
    If Err.Number = 438 Then cell.Formula = cell.Formula
End Sub

Private Function CallsOneOf(ByVal formula As String, ByRef functionNames As Variant) As Boolean
    Dim i As Long
    If Not formula Like "*[A-Z0-9]_[A-Z]*(*" Then Exit Function
    For i = 0 To UBound(functionNames)
        CallsOneOf = InStr(formula, functionNames(i) & "(") > 0
        If CallsOneOf Then Exit Function
    Next i
End Function

Private Function OurFunctions() As Variant
    Dim known As String
$names
    OurFunctions = Split(Trim(known), " ")
End Function
