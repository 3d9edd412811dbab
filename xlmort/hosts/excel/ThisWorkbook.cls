' $mark
' A cell cannot call into a class module, so nothing here is within a workbook's reach.
Option Explicit

#If Win64 Then
    Private Const LIBRARY As String = "xlwings64-$version.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-$version.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#Else
    Private Const LIBRARY As String = "xlwings32-$version.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-$version.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "KERNEL32" (ByVal fileName As LongPtr) As LongPtr

Private libraryLoaded As Boolean
Private startFailure As String

Private Function XLPyCommand() As String
    Dim interpreter As String
    interpreter = $python
    XLPyCommand = Environ("SystemRoot") & "\System32\cmd.exe /D /C " & Chr(34) & Chr(34) & interpreter & Chr(34) & _
        " $flags -c ""import xlwings; xlwings.serve('$$(CLSID)')""" & Chr(34)
End Function

Private Function XLPy() As Object
    Dim libraryPath As String, server As Variant
    ' xlwings waits two minutes for a Python that does not answer. That must not happen again for each cell.
    If startFailure <> "" Then Err.Raise 1000, "xlmort", startFailure
    If Not libraryLoaded Then
        libraryPath = $library_folder & "\" & LIBRARY
        libraryLoaded = LoadLibraryW(StrPtr(libraryPath)) <> 0
        If Not libraryLoaded Then Err.Raise 1000, "xlmort", "Cannot load " & libraryPath
    End If
    If XLPyDLLActivateAuto(server, XLPyCommand(), 1) <> 0 Then
        startFailure = "Restart Excel to try again. " & server
        Err.Raise 1000, "xlmort", startFailure
    End If
    Set XLPy = server
End Function

Public Function CallPython(ByVal functionName As String, ByVal arguments As Variant, ByVal more As Variant) As Variant
    On Error GoTo failed
    ' The calling workbook is not passed on, because xlwings would look in it for Python code.
    CallPython = AsCells(XLPy().CallUDF("xlmort.hosts.udfs", functionName, Joined(arguments, more)))
    Exit Function
failed:
    If functionName = "XLMORT_EXPLAIN" Then
        CallPython = "Python did not answer. Run xlmort doctor. " & Err.Description
    Else
        CallPython = CVErr(2042)
    End If
End Function

Private Function Joined(ByVal arguments As Variant, ByVal more As Variant) As Variant
    Dim whole() As Variant, i As Long, known As Long
    If UBound(more) < LBound(more) Then
        Joined = arguments
        Exit Function
    End If
    known = UBound(arguments) + 1
    whole = arguments
    ReDim Preserve whole(0 To known + UBound(more))
    For i = 0 To UBound(more)
        If IsObject(more(i)) Then
            Set whole(known + i) = more(i)
        Else
            whole(known + i) = more(i)
        End If
    Next i
    Joined = whole
End Function

' xlwings returns one value, a row with one index, or a table with two.
Private Function AsCells(ByVal result As Variant) As Variant
    Dim i As Long, j As Long
    If Not IsArray(result) Then
        AsCells = AsCell(result)
        Exit Function
    End If
    If IsTable(result) Then
        For i = LBound(result, 1) To UBound(result, 1)
            For j = LBound(result, 2) To UBound(result, 2)
                result(i, j) = AsCell(result(i, j))
            Next j
        Next i
    Else
        For i = LBound(result) To UBound(result)
            result(i) = AsCell(result(i))
        Next i
    End If
    AsCells = result
End Function

Private Function IsTable(ByRef values As Variant) As Boolean
    On Error Resume Next
    IsTable = UBound(values, 2) >= LBound(values, 2)
End Function

Private Function AsCell(ByVal item As Variant) As Variant
    AsCell = item
    If VarType(item) <> vbString Then Exit Function
    Select Case item
$error_cases
    End Select
End Function

Private Sub Describe(ByVal functionName As String, ByVal summary As String, ByVal arguments As Variant)
    On Error Resume Next
    If UBound(arguments) < 0 Then
        Application.MacroOptions Macro:="'" & Me.Name & "'!" & functionName, Description:=summary, Category:="$category"
    Else
        Application.MacroOptions Macro:="'" & Me.Name & "'!" & functionName, Description:=summary, Category:="$category", ArgumentDescriptions:=arguments
    End If
End Sub

Private Sub Workbook_Open()
    ' Excel refuses MacroOptions for a hidden workbook, which an add-in is.
    On Error Resume Next
    Application.ScreenUpdating = False
    Me.IsAddin = False
$help_calls
    Me.IsAddin = True
    Me.Saved = True
    Application.ScreenUpdating = True
End Sub

$help_procedures
